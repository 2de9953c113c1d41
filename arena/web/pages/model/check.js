import { action } from "../../components/controls.js";
import { failure, notice, waiting } from "../../components/feedback.js";
import { post } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { duration } from "../../lib/format.js";
import { t } from "../../lib/i18n.js";

const report = ({ ok, message, content, latency }) =>
  ok
    ? notice(
        "good",
        h("p", h("strong", t("The model answered in {time}.", { time: duration(latency) }))),
        h("p.clamp", content),
      )
    : notice("bad", h("p", h("strong", t("The connection does not work."))), h("p", message));

/** A button that makes one call with `settings()`, and the place where its result shows. */
export function connectionCheck(settings) {
  const result = h("div.slot", { "aria-live": "polite" });
  const button = action(t("Check connection"), async () => {
    fill(result, waiting(t("Calling the model…")));
    fill(result, await post("/testing/check", settings()).then(report, failure));
    result.scrollIntoView({ block: "nearest" });
  });
  return { button, result };
}
