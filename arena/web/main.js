import { drawShell } from "./components/shell.js";
import { refreshAccount } from "./lib/account.js";
import { reload, startRouter } from "./lib/router.js";
import { session } from "./lib/session.js";

drawShell();
startRouter({
  "": () => import("./pages/leaderboard.js"),
  battle: () => import("./pages/battle.js"),
  "battle/:id": () => import("./pages/battle/stored.js"),
  runs: () => import("./pages/runs.js"),
  "run/:id": () => import("./pages/run.js"),
  "review/:id": () => import("./pages/review.js"),
  "race/:id": () => import("./pages/race.js"),
  compare: () => import("./pages/compare.js"),
  decision: () => import("./pages/decision.js"),
  models: () => import("./pages/models.js"),
  "models/new": () => import("./pages/model-form.js"),
  "model/:id": () => import("./pages/model.js"),
  "model/:id/edit": () => import("./pages/model-form.js"),
  datasets: () => import("./pages/datasets.js"),
  "dataset/:id": () => import("./pages/dataset.js"),
  "dataset/:id/recipe": () => import("./pages/recipe.js"),
  tutor: () => import("./pages/tutor.js"),
  "tutor/:id": () => import("./pages/tutor-conversation.js"),
  "sign-in": () => import("./pages/sign-in.js"),
  profile: () => import("./pages/profile.js"),
  inbox: () => import("./pages/inbox.js"),
  admin: () => import("./pages/admin.js"),
});

session.addEventListener("change", drawShell);
session.addEventListener("identity", reload);
addEventListener("hashchange", () => {
  drawShell();
  refreshAccount();
});
refreshAccount();
