// What each tool offers beside the board.
import type { JSX } from "preact";
import { lightsObjects } from "../room/lens.ts";
import {
  blendWidths,
  type Correction,
  DEFAULT_GAMMA,
  DEFAULT_POWER,
  type Point,
  type ProjectorDescription,
} from "../room/messages.ts";
import { FULL_CORNERS, resampleGrid } from "../room/warp.ts";
import type { Identity } from "../stream/worker_protocol.ts";
import { Action, Slider } from "./controls.tsx";
import { gridOf, replaced } from "./handles.ts";
import type { Points } from "./points.ts";

// As the server has them.
const MASK_LIMIT = 16;
const MASK_POINT_LIMIT = 32;
// Each keeps all the points of the one before.
const GRID_SIDES = [2, 3, 5, 9, 17];

export interface PanelProps {
  projector: ProjectorDescription;
  correction: Correction;
  identity: Identity;
  points: Points;
  /** The index of the chosen handle. */
  chosen: number;
  choose(index: number): void;
  change(change: Correction, gesture?: string): void;
  done(): void;
  report(problem: string): void;
}

const percent = (share: number, decimals = 1): string => `${(100 * share).toFixed(decimals)}%`;

export function CornersPanel({ correction: { corners }, change }: PanelProps): JSX.Element {
  const reorder = (order: number[]): void =>
    change({ corners: order.map((index) => (corners ?? FULL_CORNERS)[index]) });
  return (
    <>
      <p>
        Drag each corner to where it belongs on the wall. Drag beside a point to move it slowly.
      </p>
      <div class="row">
        <Action onClick={() => reorder([1, 0, 3, 2])}>Mirror</Action>
        <Action onClick={() => reorder([1, 2, 3, 0])}>Turn 90°</Action>
        <Action disabled={!corners} onClick={() => change({ corners: undefined })}>
          Reset
        </Action>
      </div>
    </>
  );
}

export function GridPanel({ correction, change }: PanelProps): JSX.Element {
  const grid = gridOf(correction);
  const sides = [grid[0].length, grid.length];
  const resize = (axis: number, count: number): void => {
    const [columns, rows] = replaced(sides, axis, count);
    change({ grid: resampleGrid(grid, columns, rows) });
  };
  return (
    <>
      {["Columns", "Rows"].map((label, axis) => (
        <div key={label} class="row">
          <span>{label}</span>
          {GRID_SIDES.map((count) => (
            <Action
              key={count}
              label={`${count} ${label}`}
              pressed={count === sides[axis]}
              onClick={() => resize(axis, count)}
            >
              {count}
            </Action>
          ))}
        </div>
      ))}
      <div class="row">
        <Action disabled={!correction.grid} onClick={() => change({ grid: undefined })}>
          Flatten
        </Action>
      </div>
    </>
  );
}

function GammaSlider({
  correction: { gamma = DEFAULT_GAMMA },
  change,
  done,
}: PanelProps): JSX.Element {
  return (
    <Slider
      label="Projector's gamma"
      value={gamma}
      range={[1, 4, 0.01]}
      text={gamma.toFixed(2)}
      onInput={(value) => change({ gamma: value }, "gamma")}
      onDone={done}
    />
  );
}

export function BlendPanel(props: PanelProps): JSX.Element {
  const { projector, correction, change, done } = props;
  const { blend = [null, null, null, null], power = DEFAULT_POWER } = correction;
  const widths = blendWidths(projector, correction);
  return (
    <>
      {["Left", "Right", "Top", "Bottom"].map((label, edge) => (
        <div key={label} class="row">
          <Slider
            label={label}
            value={widths[edge]}
            range={[0, 1, 0.001]}
            text={percent(widths[edge])}
            onInput={(width) => change({ blend: replaced(blend, edge, width) }, label)}
            onDone={done}
          />
          <Action
            label={`${label} from the room's overlap`}
            pressed={blend[edge] === null}
            onClick={() => change({ blend: replaced(blend, edge, null) })}
          >
            Auto
          </Action>
        </div>
      ))}
      <GammaSlider {...props} />
      <Slider
        label="Curve"
        value={power}
        range={[1, 4, 0.05]}
        text={power.toFixed(2)}
        onInput={(value) => change({ power: value }, "power")}
        onDone={done}
      />
    </>
  );
}

export function MasksPanel({
  correction: { masks = [] },
  chosen,
  choose,
  change,
}: PanelProps): JSX.Element {
  const owners = masks.flatMap((points, owner) => points.map((_, index) => [owner, index]));
  const [mask, point] = owners[chosen] ?? [0, 0];
  const polygon = masks[mask] ?? [];
  const setMasks = (list: Point[][], next: number): void => {
    change({ masks: list.length ? list : undefined });
    choose(Math.max(next, 0));
  };
  const addMask = (): void =>
    setMasks(
      [...masks, FULL_CORNERS.map(([x, y]) => [0.4 + 0.2 * x, 0.35 + 0.3 * y])],
      owners.length,
    );
  const addPoint = (): void => {
    const [a, b] = [polygon[point], polygon[(point + 1) % polygon.length]];
    const longer = [...polygon];
    longer.splice(point + 1, 0, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
    setMasks(replaced(masks, mask, longer), chosen + 1);
  };
  const removePoint = (): void =>
    setMasks(
      replaced(
        masks,
        mask,
        polygon.filter((_, index) => index !== point),
      ),
      chosen - Math.sign(point),
    );
  return (
    <>
      <p>A mask keeps light off a door, a window or an exhibit.</p>
      <div class="row">
        <Action disabled={masks.length >= MASK_LIMIT} onClick={addMask}>
          Add mask
        </Action>
        <Action
          disabled={!masks.length}
          onClick={() =>
            setMasks(
              masks.filter((other) => other !== polygon),
              0,
            )
          }
        >
          Remove mask
        </Action>
      </div>
      <div class="row">
        <Action disabled={!masks.length || polygon.length >= MASK_POINT_LIMIT} onClick={addPoint}>
          Add point
        </Action>
        <Action disabled={polygon.length <= 3} onClick={removePoint}>
          Remove point
        </Action>
      </div>
    </>
  );
}

export function ColourPanel(props: PanelProps): JSX.Element {
  const { projector, correction, change, done } = props;
  const { gain = [1, 1, 1], black = 0 } = correction;
  return (
    <>
      {["Red", "Green", "Blue"].map((label, channel) => (
        <Slider
          key={label}
          label={`${label} gain`}
          value={gain[channel]}
          range={[0, 2, 0.005]}
          text={percent(gain[channel])}
          onInput={(value) => change({ gain: replaced(gain, channel, value) }, label)}
          onDone={done}
        />
      ))}
      {lightsObjects(projector) && <GammaSlider {...props} />}
      {/* Useful lifts are tiny, so the slider runs along the root. */}
      <Slider
        label="Black lift"
        value={Math.sqrt(black)}
        range={[0, 0.25, 0.001]}
        text={percent(black, 2)}
        onInput={(value) => change({ black: value ** 2 }, "black")}
        onDone={done}
      />
      <p>
        Match neighbours on the white pattern. On the black one, lift until the overlaps vanish.
      </p>
      <div class="row">
        <Action onClick={() => change({ gain: undefined, black: undefined })}>Reset</Action>
      </div>
    </>
  );
}
