// The camera's picture, on which a wall's corners are marked under a loupe.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Point } from "../room/messages.ts";
import { cameraPlace } from "./camera/findings.ts";

// A finger this near to a mark takes it. Further off, it moves the chosen one slowly.
const REACH_PIXELS = 36;
const SLOW = 0.15;
const LOUPE_SIDE = 288;
// Of the picture's diagonal.
const LOUPE_SHARE = 0.035;

interface ViewfinderProps {
  video: HTMLVideoElement;
  /** Places in the camera's picture. None are shown or taken while this is null. */
  marks: (Point | null)[] | null;
  chosen: number;
  onChoose(corner: number): void;
  onMark(corner: number, at: Point): void;
  /** A new mark has been set. */
  onSet(): void;
  onTurn(): void;
}

interface Drag {
  pointer: number;
  corner: number;
  from: Point;
  start: Point;
  gain: number;
  isNew: boolean;
}

function Loupe({ video, at }: { video: HTMLVideoElement; at: Point }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const { videoWidth: width, videoHeight: height } = video;
    const side = LOUPE_SHARE * Math.hypot(width, height);
    const context = canvas.current?.getContext("2d");
    const draw = (): void => {
      context?.resetTransform();
      context?.clearRect(0, 0, LOUPE_SIDE, LOUPE_SIDE);
      context?.scale(LOUPE_SIDE / side, LOUPE_SIDE / side);
      context?.drawImage(video, side / 2 - at[0] * width, side / 2 - at[1] * height, width, height);
    };
    draw();
    const timer = setInterval(draw, 200);
    return () => clearInterval(timer);
  }, [video, at.join()]);
  return (
    <div class={`loupe ${at[1] < 0.5 ? "low" : ""}`}>
      <canvas ref={canvas} width={LOUPE_SIDE} height={LOUPE_SIDE} />
    </div>
  );
}

export function Viewfinder(props: ViewfinderProps): JSX.Element {
  const { video, marks, chosen, onChoose, onMark, onSet } = props;
  const holder = useRef<HTMLDivElement>(null);
  const drag = useRef<Drag | null>(null);
  const sizeOf = (): { width: number; height: number } => ({
    width: video.videoWidth,
    height: video.videoHeight,
  });
  const [size, setSize] = useState(sizeOf);
  const turned = useRef(props.onTurn);
  turned.current = props.onTurn;
  useEffect(() => {
    holder.current?.prepend(video);
    video.play().catch(() => {});
    setSize(sizeOf());
    video.onresize = (): void => {
      setSize(sizeOf());
      turned.current();
    };
    return () => video.remove();
  }, [video]);

  const extent = cameraPlace(size, size.width, size.height);
  const shares = (marks ?? []).map(
    (at) => at && (at.map((value, axis) => 0.5 + value / extent[axis] / 2) as Point),
  );
  const markAt = (corner: number, [x, y]: Point): void => {
    const within = (share: number): number => Math.max(0, Math.min(share, 1));
    onMark(corner, cameraPlace(size, within(x) * size.width, within(y) * size.height));
  };
  const pointOf = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, top, width, height } = video.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height];
  };
  const press = (event: PointerEvent): void => {
    if (!marks || drag.current) return;
    const { width, height } = video.getBoundingClientRect();
    const start = pointOf(event);
    const away = shares.map((at) =>
      at ? Math.hypot((at[0] - start[0]) * width, (at[1] - start[1]) * height) : Infinity,
    );
    const near = Math.min(...away) < REACH_PIXELS;
    const corner = near ? away.indexOf(Math.min(...away)) : chosen;
    const isNew = !shares[corner];
    const [from, gain] = [shares[corner] ?? start, near || isNew ? 1 : SLOW];
    drag.current = { pointer: event.pointerId, corner, from, start, gain, isNew };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    onChoose(corner);
    if (isNew) markAt(corner, start);
  };
  const move = (event: PointerEvent): void => {
    if (drag.current?.pointer !== event.pointerId) return;
    const { corner, from, start, gain } = drag.current;
    const [x, y] = pointOf(event);
    markAt(corner, [from[0] + gain * (x - start[0]), from[1] + gain * (y - start[1])]);
  };
  const release = ({ pointerId }: PointerEvent): void => {
    if (drag.current?.pointer !== pointerId) return;
    if (drag.current.isNew) onSet();
    drag.current = null;
  };
  const sides = shares.flatMap((at, k) => {
    const next = shares[(k + 1) % shares.length];
    return at && next ? `M${at}L${next}` : [];
  });
  const magnified = shares[chosen];

  return (
    <div
      class="board"
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={release}
    >
      <div class="viewfinder" ref={holder} style={{ "--aspect": size.width / size.height }}>
        <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
          <path d={sides.join("")} />
        </svg>
        {shares.map(
          (at, corner) =>
            at && (
              <b
                key={corner}
                class={corner === chosen ? "mark chosen" : "mark"}
                style={{ left: `${100 * at[0]}%`, top: `${100 * at[1]}%` }}
              >
                <span>{corner + 1}</span>
              </b>
            ),
        )}
      </div>
      {magnified && <Loupe video={video} at={magnified} />}
    </div>
  );
}
