// Typing a floor plan: each wall's length, and the corner at its end.
import type { JSX } from "preact";
import { Icon } from "../page/icons.tsx";
import {
  angleAfter,
  CORNER_LIMIT,
  type Corner,
  lengthOf,
  type Place,
  runOf,
  SHORTEST_WALL,
  withAngle,
  withLength,
} from "./outline.ts";
import { CROSS, Measure } from "./step.tsx";

interface TableProps {
  corners: Corner[];
  set: (corners: Corner[]) => void;
}

export function WallTable({ corners, set }: TableProps): JSX.Element {
  const places = corners.map(({ at }) => at);
  const last = places.length - 1;
  const moveTo = (moved: Place[]): void =>
    set(corners.map((corner, index) => ({ ...corner, at: moved[index] })));
  const addWall = (): void => {
    const [[x, z], run] = [places[last], runOf(places, last)];
    set([...corners, { at: [x + run[0] / 2, z + run[1] / 2] }]);
  };
  return (
    <>
      <table class="walls">
        <thead>
          <tr>
            <th scope="col">Wall</th>
            <th scope="col">Length</th>
            <th scope="col" colSpan={2}>
              Corner at its end
            </th>
          </tr>
        </thead>
        <tbody>
          {places.map((_, wall) => (
            <tr key={wall}>
              <th scope="row">{wall + 1}</th>
              <td>
                <Measure
                  label={`Length of wall ${wall + 1}`}
                  value={lengthOf(places, wall)}
                  least={SHORTEST_WALL}
                  most={1000}
                  disabled={wall === last}
                  set={(length) => moveTo(withLength(places, wall, length))}
                />
              </td>
              <td>
                <Measure
                  label={`Corner after wall ${wall + 1}`}
                  value={angleAfter(places, wall)}
                  least={1}
                  most={359}
                  unit="°"
                  disabled={wall >= last - 1}
                  set={(degrees) => moveTo(withAngle(places, wall, degrees))}
                />
              </td>
              <td>
                <button
                  type="button"
                  aria-label={`Remove wall ${wall + 1}`}
                  disabled={places.length <= 3}
                  onClick={() => set(corners.filter((_, other) => other !== wall))}
                >
                  <Icon path={CROSS} />
                </button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <button
        type="button"
        class="action"
        disabled={places.length >= CORNER_LIMIT}
        onClick={addWall}
      >
        Add a wall
      </button>
      <p class="help">
        Go round the room in order. An ordinary corner is 90°, and one that juts into the room is
        270°. The last wall closes the plan, so its length checks your measurements.
      </p>
    </>
  );
}
