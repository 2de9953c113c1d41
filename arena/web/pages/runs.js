import { select } from "../components/controls.js";
import { STATUSES } from "../components/labels.js";
import { card, pageHead } from "../components/layout.js";
import { runList } from "../components/runs/run-list.js";
import { testButton } from "../components/runs/test-dialog.js";
import { h } from "../lib/dom.js";
import { t } from "../lib/i18n.js";
import { href, reload, remember } from "../lib/router.js";

export default function runsPage({ query: { status }, signal }) {
  const statuses = [
    ["", t("Any status")],
    ...Object.entries(STATUSES).map(([name, [label]]) => [name, label]),
  ];
  const show = (chosen) => {
    remember({ status: chosen });
    return reload();
  };
  return [
    pageHead(
      t("Runs"),
      t("Every test, with the replies behind its score."),
      select(statuses, {
        value: status,
        "aria-label": t("Status"),
        onchange: ({ target }) => show(target.value),
      }),
      h("a.button", { href: href("compare") }, t("Compare two models")),
      testButton(t("Run a test"), { onStarted: () => show(null) }),
    ),
    card(null, runList({ status }, signal, 25)),
  ];
}
