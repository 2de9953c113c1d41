import json

import pytest

from arena.battles.values import Verdict
from arena.battles.vote_files import read_texts, read_votes
from arena.core.errors import InvalidInput

HEADER = "model_a,model_b,winner\n"
OUTCOMES = "model_a,model_b,winner_model_a,winner_model_b,winner_tie\n"


def read(content, **options):
    return list(read_votes(content.encode() if isinstance(content, str) else content, **options))


@pytest.mark.parametrize(
    "content",
    [
        "model_a,model_b,winner,judge\n文心,bee,model_b,7\n",
        "Votes of May\r\n\r\n Left ;Right;WINNER;Worker;\r\n文心 ; bee;Right;7;\r\n;;;;\r\n".encode("utf-16"),
        '\ufeff"Model A"\t"Model B"\twinner\tvoter\n文心\tbee\tModel B\t7',
        '\n{"left": "文心", "right": "bee", "winner": "right", "worker": 7}\r\n\n',
        '[\n {"model_a": "文心",\n "model_b": "bee", "winner": "model_b", "judge": "7"}\n]',
        "left,right,winner,worker\n文心\u200b,\xa0bee,ｒｉｇｈｔ,7.0",
        '{"left": "文心", "right": "bee", "winner": "right", "judge": NaN, "worker": 7.0}',
    ],
)
def test_one_vote_however_it_is_saved(content):
    assert [vote[:5] for vote in read(content)] == [("文心", "bee", Verdict.SECOND, "7", ())]


def test_winner_labels():
    labels = ["model_a", "left", "model_b", "right", "tie", "tie (bothbad)", "both_bad"]
    votes = read(HEADER + "".join(f"a,b,{label}\n" for label in labels))
    assert [vote.verdict for vote in votes] == [1, 1, 2, 2, 0, -1, -1]


def test_conversations_become_rounds():
    def conversation(*texts):
        return [{"role": ("user", "assistant")[i % 2], "content": text} for i, text in enumerate(texts)]

    record = {"model_a": "a", "model_b": "b", "winner": "tie", "tstamp": 1700000000.5}
    record |= {
        "conversation_a": conversation("q", "x", "r", "y"),
        "conversation_b": conversation("q", "v", "r", "w"),
    }
    (vote,) = read(json.dumps(record))
    assert (vote.rounds, vote.add_time.year) == ((("q", "x", "v"), ("r", "y", "w")), 2023)


def test_a_conversation_may_be_json_in_a_cell_with_its_content_in_parts():
    messages = [
        {"role": "system", "content": "Be brief"},
        {"role": "User", "content": [{"type": "text", "text": "q"}, {"type": "image"}]},
        {"role": "assistant", "content": "x"},
    ]
    cell = json.dumps(messages).replace('"', '""')
    (vote,) = read(f'left,right,winner,conversation_a,conversation_b\na,b,tie,"{cell}","{cell}"')
    assert vote.rounds == (("q", "x", "x"),)


@pytest.mark.parametrize(
    "time",
    [
        *("1710411300", "1710411300000", "2024/03/14 10:15:00", "2024-03-14T18:15+08:00"),
        *("1,710,411,300.00", "1.710.411.300", "1.7104113E+09", "45365.4270833333", "45365,4270833333"),
        *("3/14/2024 10:15", "3/14/24 10:15:00\u202fAM", "14/03/2024 10:15", "14.03.2024 10:15"),
        *("2024/3/14 10:15", "2024年3月14日 上午10:15", "14-Mar-24 10:15", "2024-03-14 10:15:00 UTC"),
        *("Thursday, March 14, 2024 6:15 PM +0800", "3/14/2024 12:15 AM -10:00"),
    ],
)
def test_times(time):
    (vote,) = read(f'left,right,winner,tstamp\na,b,tie,"{time}"')
    assert vote.add_time.isoformat() == "2024-03-14T10:15:00+00:00"


def test_the_order_of_day_and_month_comes_from_any_row_or_an_option():
    def months(*times, **options):
        votes = read("left,right,winner,tstamp\n" + "".join(f"a,b,tie,{time}\n" for time in times), **options)
        return [vote.add_time.month for vote in votes]

    assert months("01/02/2024", "13/02/2024") == months("2/1/24", "2/13/24") == [2, 2]
    assert (months("01/02/2024", day_first=True), months("01/02/2024", day_first=False)) == ([2], [1])
    with pytest.raises(InvalidInput, match="Line 3: the time '2/13/2024'"):
        months("13/2/2024", "2/13/2024")


def test_a_column_for_each_outcome():
    marks = ["1,0,0", "0.0,1.0,0.0", "FALSE,FALSE,TRUE", "x,,"]
    votes = read(OUTCOMES + "".join(f"a,b,{each}\n" for each in marks))
    assert [vote.verdict for vote in votes] == [1, 2, 0, 1]


def test_such_a_file_s_cells_may_list_the_turns():
    record = {"model_a": "a", "model_b": "b", "winner_model_a": 0, "winner_model_b": 1, "winner_tie": 0}
    record |= {"prompt": '["q", "r"]', "response_a": '["x", null]', "response_b": '["v", "w"]'}
    assert read(json.dumps(record))[0].rounds == (("q", "x", "v"), ("r", "", "w"))
    assert read(json.dumps(record | {"prompt": "Sort it"}))[0].rounds == (
        ("Sort it", '["x", null]', '["v", "w"]'),
    )


def test_texts_are_joined_on_id():
    texts = read_texts(b'{"id": 4, "prompt": 8, "text": "Why?", "result_x": "So.", "result_y": ""}')
    (vote,) = read("id,prompt,left,right,winner\n4,8,a,b,tie", texts=texts)
    assert vote.rounds == (("Why?", "So.", ""),)
    with pytest.raises(InvalidInput, match=r"Line 2: .* id '5'"):
        read("id,left,right,winner\n5,a,b,tie", texts=texts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (b"PK\x03\x04", "workbook"),
        ("a,b,winner\nx,y,tie", "no header"),
        ("model_a,model_b,winner,winner\na,b,tie,left", "two columns"),
        (HEADER + "a,b,tie\n\na,b,banana", "Line 4: unknown winner 'banana'"),
        (HEADER + "a,b", "Line 2: unknown winner ''"),
        (HEADER + "a,,tie", "Line 2: a model's name is missing"),
        (HEADER + "a,a,tie", "both sides"),
        (HEADER + "a,b,tie,more", "Line 2 has more cells"),
        (HEADER + '"a,b,tie\na,b,tie\n', "Line 2 has a stray quote"),
        (HEADER + "a" * 201 + ",b,tie", "at most 200"),
        ("left,right,winner,tstamp\na,b,tie,May", "the time 'May'"),
        ("left,right,winner,tstamp\na,b,tie,12", "the time '12'"),
        ("left,right,winner,tstamp\na,b,tie,31.02.2024", "the time '31.02.2024'"),
        (OUTCOMES + "a,b,1,1,0", "Line 2: exactly one .* 2 are"),
        (OUTCOMES + "a,b,0,0,0", "Line 2: exactly one .* 0 are"),
        (OUTCOMES + "a,b,0.7,0.3,0", "a winner column holds '0.7'"),
        ("left,right,winner,tstamp\na,b,tie,01/02/2024", "the time '01/02/2024' .* --day-first"),
        (HEADER + "a\tb,c,tie", "control character"),
        ("left,right,winner,conversation_a,conversation_b\na,b,tie,Hi,Hi", "JSON list"),
        ("left,right,winner,conversation_a,conversation_b\na,b,tie,[{}],[{}]", "unknown role"),
        ('{"left": "a", "right": "b", "winner": "tie"}\n{"left":', "Line 2 is not valid JSON"),
        ('{"left": "a", "right": "b", "winner": 1}', "unknown winner '1'"),
        ("[3]", "Entry 1 is not a JSON object"),
        ('{"ratings": [{"prompt": "", "completions": [], "rating": 1}]}', "Entry 1: a round needs"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_file_names_the_place_and_the_cause(content, cause):
    with pytest.raises(InvalidInput, match=cause):
        read(content)
