// The English text is its own key. It must be a literal at the call, where a test finds it and checks zh.json.

const chosen = localStorage.getItem("arena.language") ?? navigator.language;
export const isChinese = chosen.startsWith("zh");
export const locale = isChinese ? "zh-CN" : navigator.language.startsWith("en") ? navigator.language : "en";

const translations = isChinese ? await (await fetch("/web/zh.json")).json() : {};
document.documentElement.lang = locale;

function translate(text, values) {
  return (translations[text] ?? text).replace(/\{(\w+)\}/g, (_, name) =>
    typeof values[name] === "number" ? values[name].toLocaleString(locale) : values[name],
  );
}

export const t = (text, values = {}) => translate(text, values);

/** Chinese has no plural, so only `many` is translated. */
export const plural = (n, one, many, values = {}) =>
  translate(n === 1 && !isChinese ? one : many, { n, ...values });

export function switchLanguage() {
  localStorage.setItem("arena.language", isChinese ? "en" : "zh");
  location.reload();
}
