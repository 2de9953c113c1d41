"""The words by which a reply declares, denies or doubts an answer. A new language is one more row."""

import re
from typing import NamedTuple


class Language(NamedTuple):
    """Each field lists alternatives, parted by `|`."""

    # "The `right` `answer` `links` `option` C `closes`": `right` may also stand after its noun.
    answer: str
    right: str
    wrong: str
    links: str
    option: str
    # The heading of a question.
    question: str
    denies: str
    either: str
    doubts: str
    # Small words that are no part of a name.
    fillers: str
    thousand: str
    million: str
    billion: str
    closes: str = ""
    # Where the language puts its "not" after the thing denied.
    denies_after: str = ""


LANGUAGES = {
    "English": Language(
        answer="answer",
        right="correct|right|final",
        wrong="wrong|incorrect|other|tempting|possible|alternative|naive|least likely",
        links="is",
        option="option|choice|letter|options|choices|letters",
        question="question|Q|problem|exercise|human|user",
        denies="not|never|no|neither|nor|cannot|than|unlike|instead|except|without|versus|vs|despite|"
        "contrary|wrongly",
        either="or|either",
        doubts="maybe|perhaps|possibly|possible|might|could|if|whether|unless|unclear|unsure|uncertain|"
        "candidates|doubt",
        fillers="the|a|an|of|in|on|at|to|for|from|by|with|as|and|is|are|was|were|be|been|being|it|its|this|"
        "that|these|those|he|she|they|them|his|her|their|there|which|who|whom|what|when|where|why|how|do|does|"
        "did|has|have|had|will|would|can|but|so|thus|therefore|also|into|about|around|within|during|through|"
        "since|because|after|before|per|each|all|total|more|left|now|only|i|we|you|my|your|s|known|called|"
        "sure|certainly|okay",
        thousand="thousand|k",
        million="million|millions|mn",
        billion="billion|billions|bn",
    ),
    "Chinese": Language(
        answer="答案",
        right="正确|正確|最终",
        wrong="错误的|错误|其他|其它",
        links="是|为|為",
        option="选项|選項",
        question="问题|题目|問題|用户",
        denies="不|非|没|并非",
        either="或|或者|还是",
        doubts="可能|也许|或许|如果|是否",
        fillers="的|是|为|在|于|了|由|和|叫|做|作|即|即是|指|被|称|他|她|它|这|所|等",
        thousand="千",
        million="百万",
        billion="十亿",
    ),
    "German": Language(
        answer="antwort|lösung|ergebnis",
        right="richtige|korrekte|endgültige",
        wrong="falsche",
        links="ist|lautet|wäre",
        option="option|buchstabe|antwort",
        question="frage|aufgabe",
        denies="nicht|kein|keine|weder|statt",
        either="oder|entweder",
        doubts="vielleicht|möglicherweise|könnte|falls|wenn",
        fillers="der|die|das|ein|eine|ist|sind|von|im|und|also|daher|es",
        thousand="tausend",
        million="millionen|mio",
        billion="milliarde|milliarden|mrd",
    ),
    "French": Language(
        answer="réponse|résultat",
        right="bonne|correcte|finale|final|exacte",
        wrong="mauvaise|fausse",
        links="est|serait",
        option="option|lettre|réponse|choix",
        question="question|problème|exercice",
        denies="pas|ni|jamais",
        either="ou|soit",
        doubts="peut-être|pourrait",
        fillers="le|la|les|l|un|une|de|du|est|sont|à|et|donc|c",
        thousand="mille",
        million="millions",
        billion="milliard|milliards",
    ),
    "Spanish": Language(
        answer="respuesta|resultado|solución",
        right="correcta|correcto|final",
        wrong="incorrecta",
        links="es|sería",
        option="opción|letra|inciso",
        question="pregunta|problema|ejercicio",
        denies="no|ni|nunca|tampoco",
        either="o",
        doubts="quizá|quizás|tal vez|podría",
        fillers="el|la|los|las|un|una|de|del|es|son|en|y",
        thousand="mil",
        million="millón|millones",
        billion="mil millones",
    ),
    "Portuguese": Language(
        answer="resposta|resultado|gabarito",
        right="correta|correto|certa|final",
        wrong="errada",
        links="é|seria",
        option="opção|alternativa|letra",
        question="pergunta|questão|problema",
        denies="não|nem|nunca",
        either="ou",
        doubts="talvez|poderia",
        fillers="a|o|os|as|um|uma|de|da|é|são|em|e",
        thousand="mil",
        million="milhão|milhões",
        billion="bilhão|bilhões",
    ),
    "Italian": Language(
        answer="risposta|risultato",
        right="corretta|giusta|esatta|finale",
        wrong="sbagliata",
        links="è|sarebbe",
        option="opzione|lettera",
        question="domanda|problema|esercizio",
        denies="non è|non sono|non si|né",
        either="o|oppure",
        doubts="forse|potrebbe",
        fillers="il|la|lo|l|un|una|di|è|sono|e",
        thousand="mila",
        million="milione|milioni",
        billion="miliardo|miliardi",
    ),
    "Russian": Language(
        answer="ответ",
        right="правильный|верный|итоговый",
        wrong="неправильный|неверный",
        links="это|будет",
        option="вариант|буква",
        question="вопрос|задача",
        denies="не|ни|нет",
        either="или|либо",
        doubts="возможно|может|если",
        fillers="это|в|на|и|является",
        thousand="тысяча|тысячи|тысяч|тыс",
        million="миллион|миллиона|миллионов|млн",
        billion="миллиард|миллиарда|миллиардов|млрд",
    ),
    "Japanese": Language(
        answer="答え|正解|解答|回答|正答",
        right="正しい|最終的な",
        wrong="不|間違った",
        links="は",
        option="選択肢",
        question="質問|問題|問",
        denies="",
        either="または|あるいは|もしくは|か",
        doubts="かもしれ|もし",
        fillers="は|が|の|に|で|を|と|だ",
        thousand="千",
        million="百万",
        billion="十億",
        closes="です|である|だ|になります|となります",
        denies_after="ではありません|ではない|ではなく|じゃない",
    ),
    "Korean": Language(
        answer="정답|답변|답",
        right="올바른|최종",
        wrong="틀린",
        links="은|는",
        option="선택지|보기",
        question="질문|문제",
        denies="",
        either="또는|혹은",
        doubts="아마|만약",
        fillers="은|는|이|가|의|에|을|를|입",
        thousand="천",
        million="백만",
        billion="십억",
        closes="입니다|이다|예요|이에요",
        denies_after="아니|아닙|아닌",
    ),
}

# Scripts in which no space need part one word from the next.
UNSPACED = r"\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af"
# Spelled out, since a class as wide as "any letter but those" takes long to compile.
_LETTER = "(?-i:[A-Za-zÀ-ÖØ-öø-ÿА-я])"


def words_for(field: str) -> set[str]:
    return {word for language in LANGUAGES.values() for word in getattr(language, field).split("|") if word}


def any_of(words: set[str] | str) -> str:
    """A pattern for any of the words, whole, in any case but a lone capital, which is a name."""
    ordered = sorted(words.split("|") if isinstance(words, str) else words, key=lambda one: (-len(one), one))
    spaced = [word if word[1:] else f"(?-i:{word})" for word in ordered if re.match(_LETTER, word)]
    whole = [rf"(?<!{_LETTER})(?:{'|'.join(spaced)})(?!{_LETTER})"] if spaced else []
    unspaced = [word for word in ordered if not re.match(_LETTER, word)]
    # A look at the first letter saves trying every word at every place.
    return f"(?i:(?=[{''.join(sorted({word[0] for word in ordered}))}])(?:{'|'.join(whole + unspaced)}))"


def pattern_for(field: str) -> str:
    return any_of(words_for(field))
