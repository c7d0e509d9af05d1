// The entry point of a Web Worker. It answers each task with its result or its error.

import { answer } from "../../run/threads/answer.js";

addEventListener("message", async ({ data: task }: MessageEvent<Parameters<typeof answer>[0]>) => {
  try {
    const [result, transfer] = await answer(task);
    postMessage({ result }, { transfer });
  } catch (error) {
    postMessage({ error: String(error) });
  }
});
