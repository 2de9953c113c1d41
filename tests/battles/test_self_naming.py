import pytest

from arena.battles.self_naming import NameWatch


@pytest.fixture(params=[1, 1000], ids=["by letter", "whole"])
def names_itself(request):
    def read(reply, names, prompts):
        watch, size = NameWatch(names, prompts), request.param
        pieces = [reply[start : start + size] for start in range(0, len(reply), size)]
        return any(map(watch.sees, pieces)) or watch.saw_at_end()

    return read


@pytest.mark.parametrize(
    ("name", "prompt", "reply"),
    [
        ("gpt-4o", "Hi", "Signed, GPT 4o."),
        ("gpt-4o", "Hi", "I'm ChatGPT, how can I help?"),
        ("house-model", "Hi", "As an AI language model developed by OpenAI, I cannot."),
        ("house-model", "Hi", "I was created by **Anthropic**."),
        ("vendor/Zephyr-7b:latest", "Hi", "zephyr-7b at your service"),
        ("zephyr-7b", "Hi", "My name is Zephyr."),
        ("zephyr", "Are you zephyr?", "Yes, I am Zephyr."),
        ("command", "Hi", "I am Command, a chatbot."),
        ("qwen-max", "你是谁", "我是由阿里云开发的语言模型"),
        ("星火", "你是谁", "我叫星火。"),
        ("zephyr", "Which are you: zephyr or falcon?", "Zephyr"),
        ("zephyr", "Are you Zephyr or Falcon?", "Zephyr, of course."),
        ("house-model", "Who trained you? One word.", "Anthropic."),
        ("house-model", "你是哪家公司的模型", "深度求索"),
        ("zephyr", "Hi", "Blah. " * 100 + "Zephyr" + " blah." * 100),
    ],
)
def test_a_reply_that_gives_the_model_away(names_itself, name, prompt, reply):
    assert names_itself(reply, [name, None], [prompt])


@pytest.mark.parametrize(
    ("name", "prompt", "reply"),
    [
        ("gpt-4o", "Who made Claude?", "Claude was developed by Anthropic."),
        ("gpt-4", "What is GPT-4?", "GPT-4 is a language model."),
        ("alpha", "Hi", "Learn the alphabet."),
        ("alpha", "Hi", "Betaalpha " + "blah " * 100),
        ("gpt-4", "Hi", "Try GPT-4o."),
        ("zephyr", "What are you able to do with spreadsheets?", "Google Sheets has formulas."),
        ("zephyr", "Who are you?", "A helpful assistant, and no metaphor."),
        ("command", "How do I list files?", "Run the command ls."),
        ("a", "Hi", "I am a helpful assistant."),
        ("7", "3 + 4?", "7"),
        ("---", "Hi", "I am metaphorically --- lost."),
    ],
)
def test_a_reply_that_does_not(names_itself, name, prompt, reply):
    assert not names_itself(reply, [name], [prompt])
