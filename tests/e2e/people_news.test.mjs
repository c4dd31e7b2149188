// Who is told where the people are.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, serve, sphereShow, until } from "../support/fieldcast.mjs";

const news = (client) => client.messages.filter(({ type }) => type === "people");

test("only those who ask hear of people, and of whom the eye follows", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const connect = (token) => Client.connect(t, server, { token, watches: false });
  const [asking, other, sender] = [
    await connect(""),
    await connect(GUEST),
    await connect(OPERATOR),
  ];
  asking.send({ type: "watch_people" });
  assert.deepEqual(await asking.message("people"), { type: "people", follow: false, people: [] });
  sender.send({ type: "person", id: "first", position: [1, 0, 1] });
  sender.send({ type: "person", id: 7, position: [-1, 0, 0.5] });
  sender.send({ type: "follow", id: 7 });
  const { people } = await asking.message("people", ({ followed }) => followed === 7);
  assert.deepEqual(
    people.map(({ id, position }) => [id, ...position]),
    [
      ["first", 1, 0, 1],
      [7, -1, 0, 0.5],
    ],
  );
  sender.close();
  await asking.message("people", ({ follow, people }) => follow && !people.length);
  assert.deepEqual(news(other), []);

  asking.send({ type: "watch_people", on: false });
  await asking.ask({ type: "pause" }); // refused, and so all before it has been read
  const count = news(asking).length;
  other.send({ type: "watch_people" });
  await server.send({ type: "person", id: 1, position: [0, 0, 0] });
  await other.message("people", ({ people }) => people.length);
  await asking.ask({ type: "pause" });
  assert.equal(news(asking).length, count);
});

test("the first link is a guest's, and the preview's an operator's", async (t) => {
  const server = await serve(t, [sphereShow()]);
  assert.ok(server.link.endsWith(GUEST));
  await until("the preview's link", () => server.stdout.includes(`/?room#token=${OPERATOR}\n`));
});
