"""No input gives a 5xx, or a reply outside the OpenAPI document.

For a longer search: `FUZZ_EXAMPLES=300 FUZZ_SEED=2 pytest -m extended tests/contract/test_fuzzing.py`.
"""

import math
import os
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from tests.contract.fuzzing import Target
from tests.contract.routes import READS, ROUTES
from tests.contract.world import File

pytestmark = pytest.mark.extended

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 8))
SEED = int(os.environ.get("FUZZ_SEED", 1))
# What a database or an encoder may choke on, even long after it was accepted.
POISON = ["a\0b", "a\ud800b", 10**400, {"a\0\ud800": "b\0\ud800"}, ["b\0\ud800"]]
AWKWARD = [math.nan, "NaN", 1e308, 2**31 - 1, 2**63, "9" * 5000, -1, None, True, [0] * 5000]


@pytest.fixture(scope="module")
def document(_shared_world):
    import schemathesis

    return schemathesis.openapi.from_wsgi("/openapi.json", _shared_world.app)


@pytest.fixture(params=ROUTES, ids=str)
def target(request, world, document):
    return Target(world, document, request.param)


def test_the_document_is_valid_and_has_every_route(world, document):
    document.validate()
    targets = [Target(world, document, route) for route in ROUTES]
    paths = document.raw_schema["paths"]
    described = {(key.upper(), path) for path in paths for key in paths[path] if key != "parameters"}
    assert {(target.method, target.template) for target in targets} == described


def test_generated_requests(world, target):
    from schemathesis import GenerationMode

    cases = st.one_of([target.operation.as_strategy(generation_mode=mode) for mode in GenerationMode])

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        derandomize=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.sampled_from(target.route.allowed[::-1]), st.randoms(use_true_random=True))
    def fuzz(case, role, random):
        # Made-up ids name nothing, so most values of the good request are put back, to get past the look-up.
        def mixed(made_up, good):
            if not isinstance(made_up, dict):
                return made_up
            kept = {key: value for key, value in (good or {}).items() if random.random() < 0.8}
            return made_up | {key: getattr(value, "content", value) for key, value in kept.items()}

        case.path_parameters = mixed(case.path_parameters, target.good.path)
        case.query = mixed(case.query, target.good.query)
        case.body = target.pinned(mixed(case.body, target.good.body))
        world.restore()
        target.check(case.call(headers={"Authorization": getattr(world, role).token or "null"}), case)

    fuzz()


def test_each_value_replaced_by_each_awkward_one(world, document, target):
    def is_intact(value):
        """A form carries a NUL as it is, and turns the other poisons into harmless text."""
        return not target.is_form or value == POISON[0]

    role = target.route.allowed[-1]
    target.check(target.send(role, target.good))
    for value in POISON + AWKWARD:
        for parts in variants(target, value):
            world.restore()
            try:
                reply = target.send(role, parts)
                target.check(reply)
                assert reply.status_code < 400 or len(reply.data) < 5000, "the error is too long to read"
                if value in POISON and reply.status_code < 300 and world.has_changed and is_intact(value):
                    read_everything(world)
            except BaseException as failure:
                failure.add_note(f"Sent {parts!r:.1000}")
                raise


def variants(target, value):
    good = target.good
    for key in good.path:
        yield replace(good, path=good.path | {key: value})
    for key in target.query_keys:
        yield replace(good, query=good.query | {key: value})
    for key in target.body_keys:
        present = (good.body or {}).get(key)
        for changed in [value, *inner_variants(present, value)]:
            yield replace(good, body=(good.body or {}) | {key: changed})


def inner_variants(container, value):
    if isinstance(container, File) and isinstance(value, str):
        yield replace(container, name=value.encode(errors="replace").decode())
    elif isinstance(container, dict | list):
        for key in container if isinstance(container, dict) else range(len(container)):
            for changed in [value, *inner_variants(container[key], value)]:
                (copy := container.copy())[key] = changed
                yield copy


def read_everything(world):
    for route in READS:
        role = "admin" if "admin" in route.allowed else "member"
        assert world.send(role, route.request, route.body).status_code < 500, route
    world.send("admin", "POST /testing/check", {"llmId": "{llm}"}, status=200)
