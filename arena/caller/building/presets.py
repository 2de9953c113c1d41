"""Providers that can be registered by name. A preset fixes the dialect and suggests the other settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

MODEL_PLACEHOLDER = "$MODEL"
DEFAULT_CONCURRENCY = 8
DEFAULT_TIMEOUT = 300.0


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
    # These three are copied into a model when it is registered, so a stored model never changes with them.
    concurrency: int = DEFAULT_CONCURRENCY
    timeout: float = DEFAULT_TIMEOUT
    params: Mapping[str, Any] = field(default_factory=dict, hash=False)
    # A pattern for the names of the models that `params` is meant for.
    params_models: str = ""
    # Its cap is called max_completion_tokens.
    newer_cap: bool = False
    thinks_at_own_temperature: bool = False

    def params_for(self, model_name: str | None) -> Mapping[str, Any]:
        return self.params if re.search(self.params_models, model_name or "", re.IGNORECASE) else {}


def _self_hosted(name: str, title: str, dialect: str, api_url: str, **more: Any) -> Preset:
    return Preset(
        name, title, dialect, api_url, needs_url=True, needs_key=False, needs_model_name=False, **more
    )


PRESETS = {
    preset.name: preset
    for preset in (
        Preset("openai", "OpenAI", "openai", "https://api.openai.com/v1/chat/completions", newer_cap=True),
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
        Preset(
            "anthropic",
            "Anthropic",
            "anthropic",
            "https://api.anthropic.com/v1/messages",
            # Newer models think within the cap. One that allows less says so, and is asked for that.
            params={"max_tokens": 64_000},
            timeout=900.0,
        ),
        Preset(
            "gemini",
            "Google Gemini",
            "gemini",
            "https://generativelanguage.googleapis.com/v1beta/models/$MODEL:generateContent",
            # Google advises against lowering the temperature from Gemini 3 on.
            params={"temperature": None},
            params_models=r"gemini-([3-9]|\d\d\b|[a-z-]+-latest)",
        ),
        Preset(
            "deepseek",
            "DeepSeek",
            "openai",
            "https://api.deepseek.com/chat/completions",
            thinks_at_own_temperature=True,
        ),
        Preset(
            "qwen",
            "Qwen (DashScope)",
            "openai",
            "https://dashscope.aliyuncs.com/compatible-mode/v1/chat/completions",
        ),
        Preset("zhipu", "Zhipu GLM", "openai", "https://open.bigmodel.cn/api/paas/v4/chat/completions"),
        Preset(
            "moonshot",
            "Moonshot Kimi",
            "openai",
            "https://api.moonshot.cn/v1/chat/completions",
            # Kimi's newer models refuse any temperature but their own, and think within the cap.
            params={"temperature": None, "max_tokens": 32_768},
            params_models="kimi-k",
            timeout=900.0,
        ),
        Preset(
            "doubao",
            "Doubao (Volcengine Ark)",
            "openai",
            "https://ark.cn-beijing.volces.com/api/v3/chat/completions",
        ),
        Preset(
            "qianfan",
            "Baidu Qianfan",
            "openai",
            "https://qianfan.baidubce.com/v2/chat/completions",
            # It takes no temperature of 0.
            params={"temperature": 0.01},
        ),
        Preset("openrouter", "OpenRouter", "openai", "https://openrouter.ai/api/v1/chat/completions"),
        # It serves one request at a time, and the others would time out in its queue.
        Preset(
            "ollama", "Ollama", "ollama", "http://localhost:11434/api/chat", needs_key=False, concurrency=1
        ),
        _self_hosted(
            "llamacpp", "llama.cpp", "openai", "http://localhost:9931/v1/chat/completions", concurrency=4
        ),
        _self_hosted("vllm", "vLLM", "openai", "http://localhost:8000/v1/chat/completions"),
        Preset(
            "lmstudio", "LM Studio", "openai", "http://localhost:1234/v1/chat/completions", needs_key=False
        ),
        # Only this route of TGI's applies the model's chat template.
        _self_hosted(
            "tgi-chat",
            "Text Generation Inference (chat)",
            "openai",
            "http://localhost:8080/v1/chat/completions",
        ),
        _self_hosted("tgi", "Text Generation Inference", "tgi", "http://localhost:8080/generate"),
    )
}
