import { toast } from "../components/feedback.js";

const AFTER_FAILURE_MS = 3000;

/** Call `step` after `delay` ms, then after each delay that it returns, until it returns none or the page is left. */
export async function poll(signal, delay, step) {
  let failing = false;
  while (delay) {
    await new Promise((resolve) => setTimeout(resolve, delay));
    if (signal.aborted) return;
    if (document.hidden) continue;
    try {
      delay = await step();
      failing = false;
    } catch (error) {
      if (!failing) toast(error.message, "bad");
      failing = true;
      delay = error.status === 404 ? null : AFTER_FAILURE_MS;
    }
  }
}
