// Calibration by camera. While it is mounted the camera is on, and the projectors are the job's.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { ProjectorDescription, RoomMessage } from "../room/messages.ts";
import { wallsOf } from "./camera/walls.ts";
import { secureAddress, Webcam } from "./camera/webcam.ts";
import type { CameraJob } from "./camera_job.ts";
import { Advice, Marking, Result, Working } from "./camera_panels.tsx";
import { Action } from "./controls.tsx";
import { Viewfinder } from "./viewfinder.tsx";
import "./camera.css";

interface CameraToolProps {
  job: CameraJob;
  room: RoomMessage;
  /** Its wall is the one to be marked. */
  projector: ProjectorDescription;
  tabs: ComponentChildren;
  isOnline(projector: ProjectorDescription): boolean;
  onKeep(): void;
}

/** The open camera, or why there is none, and a function that opens one anew. */
function useWebcam(): [Webcam | string, (deviceId?: string) => void] {
  const [wish, setWish] = useState<{ deviceId?: string }>({});
  const [webcam, setWebcam] = useState<Webcam | string>("");
  useEffect(() => {
    let wanted = true;
    const opening = Webcam.open(wish.deviceId).catch((error: Error) => error.message);
    setWebcam("");
    opening.then((opened) => wanted && setWebcam(opened));
    return () => {
      wanted = false;
      opening.then((opened) => opened instanceof Webcam && opened.close());
    };
  }, [wish]);
  return [webcam, (deviceId) => setWish({ deviceId })];
}

function NoCamera({ problem, onRetry }: { problem: string; onRetry(): void }): JSX.Element {
  if (!problem)
    return (
      <Advice state="fresh" headline="Opening the camera">
        If the browser asks, allow this page to use it.
      </Advice>
    );
  return (
    <>
      <Advice state="wrong" headline="The camera cannot be opened">
        {problem}
      </Advice>
      {isSecureContext ? (
        <Action onClick={onRetry}>Try again</Action>
      ) : (
        <a class="action main" href={secureAddress()}>
          Open this page over HTTPS
        </a>
      )}
    </>
  );
}

export function CameraTool(props: CameraToolProps): JSX.Element {
  const { job, room, projector, tabs, isOnline, onKeep } = props;
  const walls = useMemo(() => wallsOf(room), [room]);
  const wall =
    walls.find(({ pictures }) => pictures.some((one) => one.projector.name === projector.name)) ??
    walls[0];
  const [webcam, reopen] = useWebcam();
  const [wanted, setCorner] = useState(0);
  const corner = wanted % wall.corners.length;
  const marks = job.marks.get(wall.name) ?? wall.corners.map(() => null);
  const isOpen = webcam instanceof Webcam;
  const isMarking = job.stage === "marking";
  const names = job.namesOn(walls, wall);

  useEffect(() => () => job.stop(), [job]);
  useEffect(() => setCorner(0), [wall, job.positions.length]);
  // The projectors light the wall, so that its corners can be seen in a dark room.
  const lights = isOpen && (isMarking || job.stage === "wanting") && names.length > 0;
  useEffect(() => {
    if (lights) job.show(names, { kind: "plain", index: 0, level: 1 }).catch(() => {});
  }, [lights, names.join()]);

  const toNextUnmarked = (): void => {
    const set = job.marks.get(wall.name) ?? [];
    const next = set.findIndex((at, index) => index > corner && !at);
    if (next >= 0) setCorner(next);
  };
  const forgetMarks = (): void => {
    if (job.stage === "marking") job.addPosition();
  };
  let panel = <Result job={job} onKeep={onKeep} />;
  if (job.isBusy) panel = <Working job={job} />;
  else if (isMarking && !isOpen) panel = <NoCamera problem={webcam} onRetry={() => reopen()} />;
  else if (isMarking && isOpen)
    panel = (
      <Marking
        {...{ job, walls, wall, corner, isOnline }}
        onCorner={setCorner}
        onScan={() => job.scan(webcam, walls, wall)}
        onSwitch={
          webcam.other
            ? () => {
                forgetMarks();
                reopen(webcam.other);
              }
            : undefined
        }
      />
    );
  return (
    <>
      {isOpen ? (
        <Viewfinder
          video={webcam.video}
          marks={isMarking ? marks : null}
          chosen={corner}
          onChoose={setCorner}
          onMark={(index, at) => job.mark(wall, index, at)}
          onSet={toNextUnmarked}
          onTurn={forgetMarks}
        />
      ) : (
        <div class="board" />
      )}
      <div class="tools">
        {tabs}
        <div class="panel">{panel}</div>
      </div>
    </>
  );
}
