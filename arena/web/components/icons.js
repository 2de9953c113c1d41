import { h } from "../lib/dom.js";

const ring = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18";
const PATHS = {
  bell: "M5 17h14l-1.5-2.5V10a5.5 5.5 0 0 0-11 0v4.5zM10 20.5h4",
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  download: "M12 4v11M7.5 11l4.5 4.5l4.5-4.5M5 20h14",
  info: `${ring}M12 11v5.5M12 7.5v.1`,
  interval: "M3 12h6M15 12h6M3 8v8M21 8v8M12 9a3 3 0 1 0 0 6a3 3 0 0 0 0-6",
  more: "M5 12a.6 .6 0 1 0 0 .01M12.6 12a.6 .6 0 1 0 0 .01M20.2 12a.6 .6 0 1 0 0 .01",
  play: "M8 5.5v13l10.5-6.5z",
  plus: "M12 5v14M5 12h14",
  send: "M12 19V5M6 11l6-6l6 6",
  theme: `${ring}M12 3v18M12 8h7.5M12 12h9M12 16h7.5`,
  upload: "M12 16V5M7.5 9l4.5-4.5L16.5 9M5 20h14",
  warning: "M12 4L2.5 20h19zM12 10v4.5M12 17.3v.1",
};

export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: PATHS[name] }));
