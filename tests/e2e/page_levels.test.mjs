// What pages say of their drawing: in the roster, in the metrics, and as the detail that a room shares.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { OPERATOR, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";

test("rates and levels reach the operator, and trusted projectors alone set the detail", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const joined = [];
  const join = async (kind, name, token, health) => {
    const client = await Client.connect(t, server, {
      token,
      hello: { kind, name },
      decodes: false,
    });
    await client.moreFrames(1);
    client.send({ type: "health", ...health });
    client.send({ type: "clock" });
    await client.message("clock");
    joined.push(client);
    return client;
  };
  const token = await server.projectorToken();
  const front = await join("projector", "front", token, { rate: 60, level: 9, detail: 1 });
  await join("projector", "stranger", "", { rate: 12, level: 1, detail: 0.04 });
  await join("viewer", "tablet", "", { rate: 5, level: 3, detail: 0.2 });
  await join("viewer", "odd", "", { rate: "fast", level: 1e99, detail: -1 });
  const left = await join("projector", "left", token, { rate: 58.5, level: 5, detail: 0.45 });
  await join("projector", "left", token, { rate: 58.5, level: 5, detail: 0.45 });

  const lowered = ({ detail }) => detail.to < 1;
  const { detail } = await front.message("sync", lowered);
  assert.deepEqual([detail.from, detail.to], [1, 0.45]);
  assert.deepEqual((await left.message("sync", lowered)).detail, detail);
  assert.ok(detail.start > (await left.message("clock")).time && detail.end > detail.start);

  const operator = await Client.connect(t, server, { token: OPERATOR, watches: false });
  operator.send({ type: "roster" });
  const { clients } = await operator.message("roster");
  assert.deepEqual(Object.fromEntries(clients.map((one) => [one.name, [one.rate, one.level]])), {
    front: [60, 9],
    left: [58.5, 5],
    stranger: [12, 1],
    tablet: [5, 3],
    odd: [undefined, 99],
    "": [undefined, undefined],
  });
  const series = Object.entries(await readMetrics(server)).filter(([name]) =>
    /projector_/.test(name),
  );
  assert.deepEqual(Object.fromEntries(series), {
    'fieldcast_projector_rate_hertz{projector="front"}': 60,
    'fieldcast_projector_rate_hertz{projector="left"}': 58.5,
    'fieldcast_projector_level{projector="front"}': 9,
    'fieldcast_projector_level{projector="left"}': 5,
    fieldcast_least_projector_rate_hertz: 12,
    fieldcast_least_projector_level: 1,
  });
  assert.equal((await server.request("metrics")).text.match(/_level\{projector="left"/g).length, 1);

  for (const client of joined.filter((one) => one !== front)) client.close();
  await until("the detail to come back", () => {
    front.send({ type: "clock" });
    const latest = front.messages.findLast(({ type }) => type === "sync").detail;
    return latest.from === 0.45 && latest.to === 1;
  });
});
