import pytest

pytestmark = pytest.mark.extended


def test_params_are_set_in_the_form_and_a_null_survives_it(visit, admin, provider, expect):
    model = admin.add_model("m", provider, params={"temperature": None, "max_tokens": 100})
    visitor = visit(f"model/{model}/edit", admin)
    visitor.page.get_by_text("Temperature, token cap and other params").click()
    visitor.fill({"Token cap": "4096"})
    visitor.press("Save")
    visitor.sees("temperature: null, max_tokens: 4096")
    visitor.open(f"model/{model}/edit").page.get_by_text("Temperature, token cap and other params").click()
    visitor.fill({"Other params, as JSON": "num_ctx=5"})
    visitor.press("Check connection")
    visitor.sees("must be a JSON object")
    visitor.press("Save")
    expect(visitor.field("Other params, as JSON")).to_be_focused()


def test_a_variant_is_made_from_its_bases_page_and_edited(visit, admin, member, provider):
    base = admin.add_model("base", provider)
    visitor = visit(f"model/{base}", member)
    visitor.press("Make a variant")
    visitor.fill({"System prompt": "<b>Be brief.</b>", "Temperature": "0.7"})
    visitor.press("Add variant")
    visitor.sees_all("h1", ["base v2"])
    visitor.sees("<b>Be brief.</b>")
    visitor.follow("base")
    visitor.sees("temperature: 0.7")

    editor = visit(f"model/{base + 1}/edit", admin)
    editor.fill({"Template": "Q: {question}"})
    editor.press("Save")
    editor.sees("Q: {question}")
    editor.sees("temperature: 0.7")
