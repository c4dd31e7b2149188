// Placing a sensor by marks, with no browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { depthIn } from "../../web_client/room/floor_plan.ts";
import { fitSensor } from "../../web_client/sensors/fit.ts";
import { Marking } from "../../web_client/sensors/marking.ts";
import { chooseSpots } from "../../web_client/sensors/spots.ts";
import { assertNear, seeded } from "../support/room.mjs";

const FLOOR = { side: -1, low: [-4, -3], size: [8, 6] };
const WALL = { side: 0, low: [0, 0], size: [8, 3] };
const LAYOUT = {
  corners: [
    [-4, -3],
    [4, -3],
    [4, 3],
    [-4, 3],
  ],
  lit: { walls: [true] },
};
const MARKS = [
  [-3, -2],
  [3, -2],
  [2.5, 2],
  [-3, 1.5],
  [0, 0.5],
  [1, -1.5],
];
const lidar = (surface = FLOOR) => ({
  name: "door",
  surface,
  placement: { position: [0, 0], heading: 0, ignore: [] },
});
const TRACKER = {
  name: "above",
  surface: FLOOR,
  placement: { corners: LAYOUT.corners, ignore: [] },
};

/** By range and bearing, clockwise from the front or from straight up. */
function asLidarSees([x, y], { position, heading, mirrored }, surface = FLOOR) {
  const [across, ahead] = [x - position[0], (surface === FLOOR ? -1 : 1) * (y - position[1])];
  const bearing = (mirrored ? -1 : 1) * (Math.atan2(across, ahead) - (heading * Math.PI) / 180);
  return [Math.sin(bearing), Math.cos(bearing)].map((part) => part * Math.hypot(across, ahead));
}

/** A pinhole 6 m up, which is tilted by so many radians. */
function asCameraSees([x, z], tilt) {
  const depth = 6 * Math.cos(tilt) - z * Math.sin(tilt);
  return [0.5 + (0.6 * x) / depth, 0.5 + (0.8 * z * Math.cos(tilt)) / depth];
}

test("a lidar's place, heading and hanging are found on the floor and on a wall", () => {
  const random = seeded(1);
  for (let trial = 0; trial < 200; trial++) {
    const surface = trial % 2 ? FLOOR : WALL;
    const truth = {
      position: [8 * random() - 4, 6 * random() - 3],
      heading: 358 * random() - 179,
      mirrored: random() < 0.5,
    };
    const pairs = MARKS.slice(0, 4).map((mark) => ({
      mark,
      own: asLidarSees(mark, truth, surface).map((metres) => metres + 0.06 * (random() - 0.5)),
    }));
    const { placement, error } = fitSensor(lidar(surface), pairs);
    assert.equal(placement.mirrored, truth.mirrored);
    assertNear(placement.heading, truth.heading, 0.7, "heading");
    for (const axis of [0, 1]) assertNear(placement.position[axis], truth.position[axis], 0.06);
    assert.ok(error > 0.002 && error < 0.05, `an error of ${error}`);
  }
});

test("a tracker's corners are found, whether it looks straight down or aslant", () => {
  for (const tilt of [0, 0.4]) {
    const pairs = MARKS.map((mark) => ({ mark, own: asCameraSees(mark, tilt) }));
    const { corners } = fitSensor(TRACKER, pairs).placement;
    const seen = corners.flatMap((corner) => asCameraSees(corner, tilt));
    for (const [i, value] of [0, 0, 1, 0, 1, 1, 0, 1].entries()) assertNear(seen[i], value, 1e-6);
  }
});

test("a bad fit is refused with its cause", () => {
  const truth = { position: [1, 2.9], heading: 20 };
  const pairsOf = (marks, stood = marks) =>
    marks.map((mark, i) => ({ mark, own: asLidarSees(stood[i], truth) }));
  const four = MARKS.slice(0, 4);
  const inLine = [-3, -1, 1, 3].map((x) => [x, x / 2 + 0.1 * Math.sin(x)]);
  assert.match(fitSensor(lidar(), pairsOf(inLine)).problem, /almost in a line/);
  const mistaken = fitSensor(lidar(), pairsOf(four, four.with(2, [1, 0])));
  assert.match(mistaken.problem, /Mark 3 was seen 2.5 m from .* Somebody else/);
  assert.equal(mistaken.suspect, 2);
  const enlarged = four.map(([x, z]) => [1.1 * x, 1.1 * z]);
  assert.match(fitSensor(lidar(), pairsOf(four, enlarged)).problem, /10% farther apart/);
  assert.match(
    fitSensor(
      lidar(),
      pairsOf(
        four,
        four.map(() => [1, 1]),
      ),
    ).problem,
    /disagree/,
  );
  const stuck = MARKS.map((mark) => ({ mark, own: [0.5, 0.5] }));
  assert.match(fitSensor(TRACKER, stuck).problem, /disagree\. /);
  const swapped = MARKS.map((mark, i) => ({
    mark,
    own: asCameraSees(i === 4 ? [-2, -1] : mark, 0),
  }));
  assert.equal(fitSensor(TRACKER, swapped).suspect, 4);
});

test("a mark is measured only when one person stands still, but an ignored one does no harm", () => {
  const measure = (see, sensor = TRACKER) => {
    const marking = new Marking(sensor, LAYOUT, [...MARKS]);
    marking.listen();
    for (let view = 0; marking.views; view++) marking.take(see(view));
    return marking.refusal?.problem ?? marking.seen[0];
  };
  const two = () => [
    [0.25, 0.25],
    [0.9, 0.9],
  ];
  assert.match(measure(two), /sees 2 people, so somebody else is in the room/);
  assert.match(
    measure(() => []),
    /sees nobody/,
  );
  assert.match(
    measure((view) => [[view / 70, 0.5]]),
    /Keep still/,
  );
  const ignoring = {
    ...TRACKER,
    placement: {
      ...TRACKER.placement,
      ignore: [
        [
          [2, 1],
          [6, 1],
          [2, 5],
        ],
      ],
    },
  };
  assert.deepEqual(measure(two, ignoring), [0.25, 0.25]);
});

test("marks are put far apart within any plan, and within reach on a wall", () => {
  const corners = [
    [-4, -3],
    [4, -3],
    [4, 0],
    [-1, 0],
    [-1, 3],
    [-4, 3],
  ];
  const room = { layout: { ...LAYOUT, corners }, projectors: [] };
  for (const sensor of [lidar(), TRACKER, lidar(WALL)]) {
    const spots = chooseSpots(sensor, room);
    for (const spot of spots)
      assert.ok(
        sensor.surface === WALL ? spot[1] >= 0.5 && spot[1] <= 1.9 : depthIn(corners, spot) >= 1,
        `${spot}`,
      );
    const truth = { position: [0, 0], heading: 0 };
    const own = (mark) =>
      sensor === TRACKER ? asCameraSees(mark, 0) : asLidarSees(mark, truth, sensor.surface);
    assert.ok(
      fitSensor(
        sensor,
        spots.map((mark) => ({ mark, own: own(mark) })),
      ).error < 1e-6,
    );
  }
});
