// One projector: how it shares its surface, its PJLink address, and moving or removing it.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { blendWarning, type Placed } from "./placing.ts";
import {
  hasRows,
  isPlain,
  type Tiling,
  tilingOf,
  widestOverlap,
  withEntry,
  withTiling,
} from "./room_edits.ts";
import { MeasureRow, type StepProps } from "./step.tsx";
import { titleOf } from "./surfaces.ts";

const IDENTIFY_MILLISECONDS = 3000;

interface DetailsProps extends StepProps {
  one: Placed;
  /** Its neighbours that a camera has lined up. */
  blended: string[];
  state: string;
  move: () => void;
  remove: () => void;
}

function Sharing({
  setUp: { room: file },
  room,
  editor,
  one: { name, surface },
}: DetailsProps): JSX.Element | null {
  if (!file || surface === null) return null;
  const tiling = tilingOf(file, surface);
  const count = tiling.names.length;
  if (count < 2 || !tiling.names.includes(name)) return null;
  const change = (part: Partial<Tiling>): unknown =>
    editor.edit((now) => withTiling(now, surface, { ...tilingOf(now, surface), ...part }));
  const rowCounts = new Set(tiling.names.map((_, index) => Math.ceil(count / (index + 1))));
  return (
    <>
      <h2>
        {count} pictures · {titleOf(surface, room.layout?.form === "box")}
      </h2>
      <MeasureRow
        label="Overlap"
        value={tiling.overlap}
        least={0}
        most={widestOverlap(file, surface, tiling)}
        set={(overlap) => change({ overlap })}
      />
      {hasRows(surface) && (
        <label class="row">
          <span>Rows, from front to back</span>
          <select
            value={tiling.rows}
            onChange={({ currentTarget }) => change({ rows: Number(currentTarget.value) })}
          >
            {[...rowCounts].reverse().map((rows) => (
              <option key={rows}>{rows}</option>
            ))}
          </select>
        </label>
      )}
      <p class="help">Measure the band that two neighbours both light, and round down.</p>
    </>
  );
}

export function Details(props: DetailsProps): JSX.Element {
  const { stream, setUp, editor, one, blended, state, move, remove } = props;
  const { name, number } = one;
  const entry = setUp.room?.projectors?.[name];
  const [isLit, setLit] = useState(false);
  const [pjlink, setPjlink] = useState(entry?.pjlink ?? "");
  useEffect(() => {
    if (!isLit) return;
    stream.send({ type: "pattern", name: "identify", projector: name });
    const timer = setTimeout(() => setLit(false), IDENTIFY_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      stream.send({ type: "pattern", name: "none" });
    };
  }, [stream, name, isLit]);
  const confirmRemoval = (): void => {
    const isKept = !entry || (number && setUp.room && !isPlain(setUp.room, name));
    const losses = [
      one.isCalibrated && "its calibration",
      setUp.room && !isPlain(setUp.room, name) && "all that was written for it by hand",
    ].filter(Boolean);
    const ending = `${losses.length ? `, with ${losses.join(" and ")}` : ""}?${blendWarning(blended)}`;
    if (confirm(`Remove ${name}${isKept ? "?" : ending}`)) remove();
  };
  return (
    <div class="sheet">
      <h1>{name}</h1>
      <p class="help">
        {[number && `Number ${number}`, state, one.page?.address].filter(Boolean).join(" · ")}
      </p>
      <div class="actions">
        <button
          type="button"
          class="action"
          aria-pressed={isLit}
          disabled={!one.page}
          onClick={() => setLit(!isLit)}
        >
          Light it up
        </button>
        <button type="button" class="action" disabled={!number} onClick={move}>
          Move
        </button>
        <button type="button" class="action" disabled={!number && !entry} onClick={confirmRemoval}>
          Remove
        </button>
      </div>
      <Sharing {...props} />
      {entry && (
        <>
          <h2>Switching it on and off</h2>
          <input
            type="text"
            aria-label="PJLink address"
            placeholder="PJLink address, such as 10.0.0.21"
            autocapitalize="off"
            spellcheck={false}
            value={pjlink}
            onInput={({ currentTarget }) => setPjlink(currentTarget.value)}
            onChange={({ currentTarget: { value } }) =>
              editor.edit((file) => withEntry(file, name, { pjlink: value.trim() || undefined }))
            }
          />
          <p class="help">
            This is the projector's own address, from its network menu, and not its computer's.
          </p>
        </>
      )}
    </div>
  );
}
