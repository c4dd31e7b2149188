// Importing a warp mesh or a mask for one projector.
import type { JSX } from "preact";
import { FILE_KINDS, type FileKind } from "../room/messages.ts";
import { Action } from "./controls.tsx";
import type { PanelProps } from "./panels.tsx";
import { upload } from "./upload.ts";

const LABELS: Record<FileKind, string> = {
  mesh: "Warp mesh",
  blend_mask: "Blend mask",
  black_mask: "Black level mask",
};

export function FilesPanel({
  projector,
  correction,
  identity,
  change,
  report,
}: PanelProps): JSX.Element {
  const take = async (kind: FileKind, input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    try {
      change({ [kind]: await upload(identity, kind, file) });
    } catch (error) {
      report(`${file.name}: ${(error as Error).message}`);
    }
    input.value = "";
  };
  const describe = (kind: FileKind): string => {
    const shape = (correction[kind] ?? projector[kind])?.shape;
    if (!shape) return kind === "mesh" ? "Bourke .data or PFM" : "PNG";
    return `${shape[1]} × ${shape[0]}${correction[kind] ? "" : ", from the room"}`;
  };
  return (
    <>
      {FILE_KINDS.map((kind) => (
        <div key={kind} class="row">
          <span>
            {LABELS[kind]}
            <small>{describe(kind)}</small>
          </span>
          <label class="action">
            Import
            <input
              type="file"
              aria-label={LABELS[kind]}
              onChange={({ currentTarget }) => take(kind, currentTarget)}
            />
          </label>
          <Action
            label={`Remove ${LABELS[kind]}`}
            disabled={!correction[kind]}
            onClick={() => change({ [kind]: undefined })}
          >
            Remove
          </Action>
        </div>
      ))}
    </>
  );
}
