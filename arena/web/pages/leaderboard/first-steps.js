import { icon } from "../../components/icons.js";
import { card, signInLink } from "../../components/layout.js";
import { testButton } from "../../components/runs/test-dialog.js";
import { h } from "../../lib/dom.js";
import { t } from "../../lib/i18n.js";
import { href } from "../../lib/router.js";
import { session } from "../../lib/session.js";

/** The way from an empty instance to its first score. Only the next step has a button. */
export function firstSteps({ datasets }, callable, onStarted) {
  const link = (path, label) => h("a.button.primary", { href: href(path) }, label);
  const steps = [
    [
      session.user,
      t("Sign in"),
      t("The first start printed the password of the user admin in the terminal."),
      signInLink(),
    ],
    [
      callable.size,
      t("Add a model"),
      t("Anything behind an HTTP endpoint: a provider's API, Ollama, vLLM or your own server."),
      link("models/new", t("Add a model")),
    ],
    [
      datasets.some((dataset) => dataset.content_size),
      t("Upload a dataset"),
      t("Questions with answers, or open prompts, in the file that you already have."),
      link("datasets", t("Upload a dataset")),
    ],
    [
      false,
      t("Run a test"),
      t("Arena asks every question, keeps each reply and scores it."),
      testButton(t("Run the first test"), { onStarted }),
    ],
  ];
  const next = steps.findIndex(([isDone]) => !isDone);
  const step = ([isDone, title, about, button], index) =>
    h(
      "li",
      { class: isDone ? "done" : null, "aria-current": index === next ? "step" : null },
      h("span.step-mark", isDone ? [icon("check"), h("span.unseen", t("Done"))] : index + 1),
      h("h3", title),
      h("p", about),
      index === next && button,
    );
  return card(t("Four steps to your first score"), h("ol.steps", steps.map(step)));
}
