"""Providers that can be registered by name. A preset fixes the dialect and suggests the URL."""

from dataclasses import dataclass

MODEL_PLACEHOLDER = "$MODEL"


@dataclass(frozen=True, slots=True)
class Preset:
    name: str
    title: str
    dialect: str
    api_url: str
    # The URL is only an example of the form, since every installation has its own.
    needs_url: bool = False
    needs_key: bool = True
    needs_model_name: bool = True
    # Where it differs from the dialect's.
    key_header: str | None = None


PRESETS = {
    preset.name: preset
    for preset in (
        Preset("openai", "OpenAI", "openai", "https://api.openai.com/v1/chat/completions"),
        Preset(
            "openai-responses", "OpenAI Responses", "openai-responses", "https://api.openai.com/v1/responses"
        ),
        Preset(
            "azure",
            "Azure OpenAI",
            "openai",
            "https://RESOURCE.openai.azure.com/openai/deployments/$MODEL/chat/completions?api-version=2024-10-21",
            needs_url=True,
            needs_model_name=False,
            key_header="api-key",
        ),
        Preset("anthropic", "Anthropic", "anthropic", "https://api.anthropic.com/v1/messages"),
        Preset(
            "gemini",
            "Google Gemini",
            "gemini",
            "https://generativelanguage.googleapis.com/v1beta/models/$MODEL:generateContent",
        ),
        Preset("deepseek", "DeepSeek", "openai", "https://api.deepseek.com/chat/completions"),
        Preset(
            "qwen",
            "Qwen (DashScope)",
            "openai",
            "https://dashscope.aliyuncs.com/compatible-mode/v1/chat/completions",
        ),
        Preset("openrouter", "OpenRouter", "openai", "https://openrouter.ai/api/v1/chat/completions"),
        Preset("ollama", "Ollama", "ollama", "http://localhost:11434/api/chat", needs_key=False),
        Preset(
            "vllm",
            "vLLM",
            "openai",
            "http://localhost:8000/v1/chat/completions",
            needs_url=True,
            needs_key=False,
            needs_model_name=False,
        ),
        Preset(
            "lmstudio", "LM Studio", "openai", "http://localhost:1234/v1/chat/completions", needs_key=False
        ),
        Preset(
            "tgi",
            "Text Generation Inference",
            "tgi",
            "http://localhost:8080/generate",
            needs_url=True,
            needs_key=False,
            needs_model_name=False,
        ),
    )
}
