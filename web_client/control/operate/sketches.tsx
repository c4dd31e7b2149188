// Guests' sketches: approving those that wait, and removing any.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import { Icon } from "../../page/icons.tsx";
import type { Player } from "../../player/player.ts";
import type { ListedSketch, SketchBody } from "../../stream/sketches.ts";
import "./sketches.css";

const MOST = 200;

function Thumbnail({ body, id }: { body: SketchBody | null; id: number }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!body || !canvas.current) return;
    const { colors, width, height } = body;
    Object.assign(canvas.current, { width, height })
      .getContext("2d")
      ?.putImageData(new ImageData(colors, width, height), 0, 0);
  }, [body]);
  return <canvas ref={canvas} role="img" aria-label={`Sketch ${id}`} />;
}

function Cards({
  player,
  list,
  waiting,
}: {
  player: Player;
  list: ListedSketch[];
  waiting?: boolean;
}): JSX.Element {
  const { stream, sketches } = player;
  return (
    <ul class="sketches">
      {list.map(({ id, body }) => (
        <li key={id}>
          <Thumbnail id={id} body={sketches.body(body)} />
          {waiting && (
            <button
              type="button"
              class="approve"
              aria-label={`Approve sketch ${id}`}
              onClick={() => stream.send({ type: "approve_sketch", sketch: id })}
            >
              <Icon path="M5 13l5 5 9-11" />
            </button>
          )}
          <button
            type="button"
            aria-label={`Remove sketch ${id}`}
            onClick={() => stream.send({ type: "remove_sketch", sketch: id })}
          >
            <Icon path="M6 6l12 12M18 6L6 18" />
          </button>
        </li>
      ))}
    </ul>
  );
}

export function SketchesSheet({ player }: { player: Player }): JSX.Element {
  const { stream, sketches } = player;
  const rules = useMessage(stream, "sketches");
  const shown = rules?.sketches ?? [];
  const waiting = useMessage(stream, "waiting_sketches")?.sketches ?? [];
  const [, setArrivals] = useState(0);
  useEffect(() => {
    sketches.onBody = (): void => setArrivals((count) => count + 1);
    return () => {
      sketches.onBody = (): void => {};
    };
  }, [sketches]);
  const setLimit = (field: HTMLInputElement): void => {
    const limit = field.valueAsNumber;
    const leaving = shown.length - limit;
    if (
      field.checkValidity() &&
      (leaving <= 0 || confirm(`Remove the ${leaving} oldest for good?`))
    )
      stream.send({ type: "sketch_limit", limit });
    else field.value = String(rules?.limit ?? "");
  };
  return (
    <>
      <label class="row switch">
        <span>Approve each sketch first</span>
        <input
          type="checkbox"
          checked={rules?.approval ?? false}
          onChange={({ currentTarget }) =>
            stream.send({ type: "sketch_approval", on: currentTarget.checked })
          }
        />
      </label>
      <label class="row switch">
        <span>The oldest leave beyond</span>
        <input
          key={rules?.limit}
          type="number"
          required
          min={1}
          max={MOST}
          defaultValue={rules?.limit}
          onChange={({ currentTarget }) => setLimit(currentTarget)}
        />
      </label>
      {waiting.length > 0 && <h2>{waiting.length} waiting</h2>}
      <Cards player={player} list={waiting} waiting />
      <h2>{shown.length} swimming</h2>
      <Cards player={player} list={[...shown].reverse()} />
      {shown.length + waiting.length > 0 ? (
        <button
          type="button"
          class="wide"
          onClick={() =>
            confirm("Remove every sketch for good?") && stream.send({ type: "clear_sketches" })
          }
        >
          Remove all
        </button>
      ) : (
        <p class="help">Guests can draw while a scene takes sketches, as Aquarium does.</p>
      )}
    </>
  );
}
