import { action } from "../../components/controls.js";
import { failure, notice, waiting } from "../../components/feedback.js";
import { post } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { duration } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

const ADVICE = {
  key: t("Check the API key."),
  quota: t("Top up the account at the provider."),
  url: t("Check the endpoint URL."),
  model: t("Check the model ID."),
  unreachable: t("Check the endpoint URL, and that its server is running."),
  shape: t("Check the provider, or give the path to the reply's text."),
};

const report = ({ ok, problem, message, content, latency }) =>
  ok
    ? notice(
        "good",
        h("p", h("strong", t("The model answered in {time}.", { time: duration(latency) }))),
        h("p.clamp", content),
      )
    : notice(
        "bad",
        h("p", h("strong", t("The connection does not work.")), " ", ADVICE[problem]),
        h("p", message),
      );

/** A button that makes one call with `settings()`, and the place where its result shows. */
export function connectionCheck(settings) {
  const result = h("div.slot", { "aria-live": "polite" });
  const button = action(t("Check connection"), async () => {
    fill(result, waiting(t("Calling the model…")));
    const checked = async () => post("/testing/check", settings());
    fill(result, await checked().then(report, failure));
    result.scrollIntoView({ block: "nearest" });
  });
  return { button, result };
}
