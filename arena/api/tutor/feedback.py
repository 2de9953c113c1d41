"""A query's scores, as bare numbers."""

from flask import Response, jsonify

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.tutor.schemas import with_detail
from arena.tutor import feedback
from arena.tutor.rubric import CRITERIA, MAX_SCORE

blueprint = Blueprint(__name__, "/feedback", shape_error=with_detail)


def _serve_criterion(position: int, name: str) -> None:
    def criterion(query_id: str) -> Response:
        return jsonify(feedback.scores(current_user(), query_id)[position])

    criterion.__name__, criterion.__doc__ = name, f"A query's score for {name.replace('_', ' ')}"
    view = blueprint.response(200, {"type": "number", "minimum": 0, "maximum": MAX_SCORE})(criterion)
    blueprint.get(f"/<query_id>/criterion_{position + 1}")(jwt(view))


for _position, _name in enumerate(CRITERIA):
    _serve_criterion(_position, _name)


@blueprint.get("/<query_id>/calculate_metrics")
@jwt
@blueprint.response(200, {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2})
def metrics(query_id: str) -> Response:
    """A query's mean score, and its change since the previous scored query"""
    return jsonify(feedback.metrics(current_user(), query_id))
