// Every parameter of the running scene, group by group.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import type { ParamValue, SceneMessage } from "../../stream/messages.ts";
import type { Stream } from "../../stream/stream.ts";
import type { ControlsMessage } from "./messages.ts";
import { Parameter } from "./parameter.tsx";

const KINDS = { simulation: "Simulation", look: "Sky and light", object: "Object", shape: "Shape" };
// Smooths a slider's steps, and is too short to feel.
const GLIDE_SECONDS = 0.08;

/** The scene that the last `params` are for, which need not be the last announced. */
function useRunningScene(
  stream: Stream,
  drawn: SceneMessage | undefined,
): [SceneMessage | undefined, Record<string, ParamValue>] {
  const announced = useMessage(stream, "scene");
  const changes = useMessage(stream, "params");
  const [scene, setScene] = useState(drawn);
  useEffect(() => {
    if (announced && (!changes || announced.epoch === changes.epoch)) setScene(announced);
  }, [announced, changes]);
  return [scene, { ...scene?.params, ...(changes?.epoch === scene?.epoch ? changes?.values : {}) }];
}

interface Props {
  stream: Stream;
  controls: ControlsMessage;
  drawn: SceneMessage | undefined;
}

export function Tune({ stream, controls, drawn }: Props): JSX.Element {
  const [scene, values] = useRunningScene(stream, drawn);
  const [opened, setOpened] = useState(0);
  return (
    <>
      {controls.groups.map(({ name, kind, table }, at) => (
        <section key={`${scene?.name} ${kind} ${name}`} class="group">
          <h2>
            <button
              type="button"
              aria-expanded={at === opened}
              onClick={() => setOpened(at === opened ? -1 : at)}
            >
              <span>{name}</span>
              <small>{KINDS[kind]}</small>
            </button>
          </h2>
          {at === opened &&
            controls.tables[table].map((row) => {
              const path = `${name}.${row.name}`;
              const set = (value: ParamValue): void =>
                stream.send({ type: "set", path, value, fade: GLIDE_SECONDS });
              return (
                path in values && (
                  <Parameter
                    key={path}
                    row={row}
                    value={values[path]}
                    usual={scene?.params[path] ?? row.default}
                    set={set}
                  />
                )
              );
            })}
        </section>
      ))}
      <button
        type="button"
        class="wide"
        onClick={() =>
          confirm("Put all of this scene's values back as the show file has them?") &&
          stream.send({ type: "revert" })
        }
      >
        Back to the show's own values
      </button>
    </>
  );
}
