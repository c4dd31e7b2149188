// Scenes, presets and the playlist.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../../page/icons.tsx";
import type { View } from "../../page/view.ts";
import type { ControlsMessage } from "./messages.ts";
import { usePictures } from "./pictures.ts";
import { hasPainting, savePainting } from "./save_painting.ts";

const FADES = [0, 1, 3, 10, 30];
const BIN = "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13";

interface Props {
  view: View;
  controls: ControlsMessage;
}

function Presets({ view, controls, fade }: Props & { fade: number }): JSX.Element {
  const { stream } = view.player;
  const [name, setName] = useState("");
  const save = (event: Event): void => {
    event.preventDefault();
    const taken = controls.presets.some((preset) => preset.name === name.trim());
    if (taken && !confirm(`Replace the preset ${name.trim()}?`)) return;
    stream.send({ type: "save_preset", name: name.trim(), fade });
    setName("");
  };
  return (
    <>
      <ul class="presets">
        {controls.presets.map((preset) => (
          <li key={preset.name}>
            <button
              type="button"
              onClick={() => stream.send({ type: "preset", name: preset.name, fade })}
            >
              <span>{preset.name}</span>
              <small>{controls.scenes.find((scene) => scene.name === preset.scene)?.title}</small>
            </button>
            {preset.saved && (
              <button
                type="button"
                aria-label={`Delete ${preset.name}`}
                onClick={() =>
                  confirm(`Delete the preset ${preset.name}?`) &&
                  stream.send({ type: "delete_preset", name: preset.name })
                }
              >
                <Icon path={BIN} />
              </button>
            )}
          </li>
        ))}
      </ul>
      <form class="row" onSubmit={save}>
        <input
          type="text"
          aria-label="Name of a new preset"
          placeholder="Save these values as…"
          maxLength={63}
          value={name}
          onInput={({ currentTarget }) => setName(currentTarget.value)}
        />
        <button type="submit" class="wide" disabled={!name.trim()}>
          Save
        </button>
      </form>
    </>
  );
}

export function Show({ view, controls }: Props): JSX.Element {
  const { stream, world } = view.player;
  const [fade, setFade] = useState(1);
  const pictureOf = usePictures(view, controls.embedded);
  return (
    <>
      <fieldset class="fades" aria-label="Fade for scenes and presets">
        <span aria-hidden="true">Fade</span>
        {FADES.map((seconds) => (
          <button
            key={seconds}
            type="button"
            aria-pressed={fade === seconds}
            onClick={() => setFade(seconds)}
          >
            {seconds ? `${seconds} s` : "Cut"}
          </button>
        ))}
      </fieldset>
      <div class="row switch">
        <span>Quality {controls.quality_auto && <small>chosen for this machine</small>}</span>
        <output aria-label="Quality">
          {controls.quality.replace(/^./, (first) => first.toUpperCase())}
        </output>
      </div>
      <h2>Scenes</h2>
      <div class="scenes">
        {controls.scenes.map((scene) => (
          <button
            key={scene.name}
            type="button"
            aria-pressed={scene.name === controls.wanted}
            style={{ background: pictureOf(scene) }}
            onClick={() => stream.send({ type: "scene", name: scene.name, fade })}
          >
            <span>{scene.title}</span>
          </button>
        ))}
      </div>
      {controls.playlist_length > 0 && (
        <label class="row switch">
          <span>
            Playlist{" "}
            <small>
              {controls.playlist_entry + 1} of {controls.playlist_length}
            </small>
          </span>
          <input
            type="checkbox"
            checked={controls.playing}
            onChange={({ currentTarget }) =>
              stream.send({ type: "playlist", on: currentTarget.checked })
            }
          />
        </label>
      )}
      {world && hasPainting(world) && (
        <button type="button" class="wide" onClick={() => savePainting(world)}>
          Download the painting
        </button>
      )}
      <h2>Presets</h2>
      <Presets view={view} controls={controls} fade={fade} />
    </>
  );
}
