// What the camera's tool says and offers at each stage.
import type { ComponentChildren, JSX } from "preact";
import type { Point, ProjectorDescription } from "../room/messages.ts";
import { turn } from "../room/polygon.ts";
import { listOf } from "./camera/findings.ts";
import { boundsOf, type Wall } from "./camera/walls.ts";
import type { CameraJob } from "./camera_job.ts";
import { Action } from "./controls.tsx";

export function Advice(props: {
  state: string;
  headline: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`advice ${props.state}`} role="status">
      <strong>{props.headline}</strong>
      <p>{props.children}</p>
    </div>
  );
}

function Main(props: { children: string; disabled?: boolean; onClick(): void }): JSX.Element {
  return <button type="button" class="action main" {...props} />;
}

/** The wall's outline, with a button at each corner. */
function Corners({ wall, job, corner, onCorner }: MarkingProps): JSX.Element {
  const [left, top, right, bottom] = boundsOf(wall.corners.map(({ at }) => at));
  const places = wall.corners.map(({ at: [x, y] }) => [
    (100 * (x - left)) / (right - left),
    (100 * (y - top)) / (bottom - top),
  ]);
  return (
    <fieldset class="corners" aria-label="Corners of the wall">
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <path d={`M${places.join(" ")}z`} />
      </svg>
      <small>{wall.name}</small>
      {wall.corners.map(({ label }, index) => (
        <button
          key={label}
          type="button"
          class={job.marks.get(wall.name)?.[index] ? "set" : ""}
          aria-label={label}
          aria-pressed={index === corner}
          style={{ left: `${places[index][0]}%`, top: `${places[index][1]}%` }}
          onClick={() => onCorner(index)}
        >
          {index + 1}
        </button>
      ))}
    </fieldset>
  );
}

export interface MarkingProps {
  job: CameraJob;
  walls: Wall[];
  wall: Wall;
  corner: number;
  isOnline(projector: ProjectorDescription): boolean;
  onCorner(corner: number): void;
  onScan(): void;
  /** If there is another camera. */
  onSwitch?: () => void;
}

function isCrossed(marks: (Point | null)[]): boolean {
  const all = marks.filter((at) => at !== null);
  if (marks.length !== 4 || all.length !== 4) return false;
  const turns = all.map((at, k) => turn(at, all[(k + 1) % 4], all[(k + 2) % 4]));
  return Math.min(...turns) <= 0 && Math.max(...turns) >= 0;
}

/** Why it cannot scan yet, or "". */
function obstacle({ job, walls, wall, isOnline }: MarkingProps): string {
  const names = job.namesOn(walls, wall);
  const away = walls
    .flatMap(({ pictures }) => pictures.map(({ projector }) => projector))
    .filter((projector) => names.includes(projector.name) && !isOnline(projector))
    .map(({ name }) => name);
  if (away.length)
    return `${listOf(away)} ${away.length > 1 ? "are" : "is"} not connected. Open the page on each projector's computer, or tap a name below to leave it out.`;
  if (!names.length) return "All of this wall's projectors are left out.";
  return [...job.marks.values()].some(isCrossed)
    ? "The marks cross. Drag each to the corner with its number."
    : "";
}

export function Marking(props: MarkingProps): JSX.Element {
  const { job, wall, corner, onCorner, onScan, onSwitch } = props;
  const marked = job.marks.get(wall.name)?.[corner];
  const blocked = obstacle(props);
  const position = job.positions.length ? `Position ${job.positions.length + 1}: ` : "";
  const { label } = wall.corners[corner];
  const toggle = (name: string): void => {
    if (!job.leftOut.delete(name)) job.leftOut.add(name);
    job.onChange();
  };
  const skip = (): void => {
    job.mark(wall, corner, null);
    onCorner((corner + 1) % wall.corners.length);
  };
  return (
    <>
      {blocked || job.problem ? (
        <Advice state="wrong" headline={blocked ? "Not ready" : "Nothing was changed"}>
          {blocked || job.problem}
        </Advice>
      ) : (
        <Advice state="fresh" headline={`${position}${marked ? "Check" : "Mark"} “${label}”`}>
          {marked
            ? "Drag beside the mark to move it slowly, until the loupe's cross is on the corner. Then scan."
            : "Stand the camera where it sees the wall, and tap that corner in its picture."}
        </Advice>
      )}
      <Corners {...props} />
      <fieldset class="chips" aria-label="Projectors to scan">
        {wall.pictures.map(({ projector: { name } }) => (
          <Action key={name} pressed={!job.leftOut.has(name)} onClick={() => toggle(name)}>
            {name}
          </Action>
        ))}
      </fieldset>
      <div class="row">
        <Action onClick={skip}>Corner is out of view</Action>
        {job.positions.length > 0 && <Action onClick={() => job.discard()}>Start again</Action>}
        {!job.positions.length && onSwitch && <Action onClick={onSwitch}>Other camera</Action>}
      </div>
      <Main
        disabled={Boolean(blocked) || !(job.marks.size || job.positions.length)}
        onClick={onScan}
      >
        Scan
      </Main>
    </>
  );
}

export function Working({ job }: { job: CameraJob }): JSX.Element {
  const { projector, share } = job.progress;
  const scanning = projector ? `Scanning ${listOf([projector])}` : "Measuring the camera";
  return (
    <>
      <Advice state="fresh" headline={job.stage === "solving" ? "Working it out" : scanning}>
        {job.stage === "solving"
          ? "This takes a few seconds."
          : "Do not touch the camera, and keep out of its view."}
      </Advice>
      <progress value={job.stage === "solving" ? 1 : share} />
      <Action disabled={job.stage === "solving"} onClick={() => job.stop()}>
        Stop
      </Action>
    </>
  );
}

export function Result({ job, onKeep }: { job: CameraJob; onKeep(): void }): JSX.Element {
  const { solution } = job;
  return (
    <>
      {solution ? (
        <Advice state={solution.notes.length ? "fair" : "good"} headline="Lined up">
          The result is on the wall, but not yet saved. Look at it on the grid and on grey.
        </Advice>
      ) : (
        <Advice state="wrong" headline="Nothing was changed yet">
          {job.problem}
        </Advice>
      )}
      {solution?.notes.map((note) => (
        <p key={note} class="note">
          {note}
        </p>
      ))}
      {solution?.outcomes.map(({ name, error }) => (
        <div key={name} class="row">
          <span>{name}</span>
          <small>fits within {Math.max(1000 * error, 0.1).toFixed(1)} mm</small>
        </div>
      ))}
      <div class="row">
        {solution && <Action onClick={() => job.addPosition()}>Add a position</Action>}
        <Action onClick={() => job.repeatPosition()}>Scan again</Action>
        <Action onClick={() => job.discard()}>Discard</Action>
      </div>
      {solution ? (
        <Main onClick={onKeep}>Keep</Main>
      ) : (
        <Main onClick={() => job.addPosition()}>Add a position</Main>
      )}
    </>
  );
}
