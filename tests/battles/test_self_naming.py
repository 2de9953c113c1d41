import pytest

from arena.battles.self_naming import names_itself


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
    ],
)
def test_a_reply_that_gives_the_model_away(name, prompt, reply):
    assert names_itself(reply, [name, None], [prompt])


@pytest.mark.parametrize(
    ("name", "prompt", "reply"),
    [
        ("gpt-4o", "Who made Claude?", "Claude was developed by Anthropic."),
        ("gpt-4", "What is GPT-4?", "GPT-4 is a language model."),
        ("alpha", "Hi", "Learn the alphabet."),
        ("command", "How do I list files?", "Run the command ls."),
        ("a", "Hi", "I am a helpful assistant."),
        ("7", "3 + 4?", "7"),
        ("---", "Hi", "I am metaphorically --- lost."),
    ],
)
def test_a_reply_that_does_not(name, prompt, reply):
    assert not names_itself(reply, [name], [prompt])
