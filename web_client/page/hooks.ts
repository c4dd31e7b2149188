// The stream's state, for components.
import { useEffect, useState } from "preact/hooks";
import type { Stream, StreamEvents } from "../stream/stream.ts";

/** The last message of a type on the present connection, or null. */
export function useMessage<Type extends keyof StreamEvents>(
  stream: Stream,
  type: Type,
): StreamEvents[Type] | null {
  const [message, setMessage] = useState(stream.latest(type));
  useEffect(() => {
    const refresh = (): void => setMessage(stream.latest(type));
    const stops = [stream.on(type, refresh), stream.on("closed", refresh)];
    refresh();
    return () => {
      for (const stop of stops) stop();
    };
  }, [stream, type]);
  return message;
}
