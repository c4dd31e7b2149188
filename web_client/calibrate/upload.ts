import type { FileKind } from "../room/messages.ts";
import type { AssetReference } from "../stream/messages.ts";
import type { Identity } from "../stream/worker_protocol.ts";

const UPLOAD_LIMIT = 1e6;
// A request on a link that has gone dead would otherwise wait for many minutes.
const UPLOAD_SECONDS = 60;

/** Gives the server a mesh or a mask, and returns what a correction names it by. */
export async function upload(
  { base, token }: Identity,
  kind: FileKind,
  file: Blob,
): Promise<AssetReference> {
  if (file.size > UPLOAD_LIMIT)
    throw new Error("an upload may have 1 MB. Name a larger file in the room file");
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(new URL(`api/room/${kind}`, base), {
    method: "POST",
    headers,
    body: file,
    signal: AbortSignal.timeout(1000 * UPLOAD_SECONDS),
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}
