import assert from "node:assert/strict";
import { OPERATOR } from "./fieldcast.mjs";

/** By name, with its labels. Every line must be in Prometheus's text format. */
export async function readMetrics(server) {
  const { text } = await server.request("metrics", { token: OPERATOR });
  const lines = text
    .trimEnd()
    .split("\n")
    .filter((line) => !/^# (HELP|TYPE) \w+ \S/.test(line));
  return Object.fromEntries(
    lines.map((line) => {
      const match = line.match(/^(\w+(?:\{\w+="(?:[^"\\]|\\["\\n])*"\})?) ([-+.\de]+)$/);
      assert.ok(match, line);
      return [match[1], Number(match[2])];
    }),
  );
}
