// The state of the stream and of WebGL, for components.
import { useEffect, useState } from "preact/hooks";
import type { Graphics, GraphicsFault } from "../player/graphics.ts";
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

export function useGraphicsFault(graphics: Graphics): GraphicsFault | null {
  const [fault, setFault] = useState(graphics.fault);
  useEffect(() => {
    setFault(graphics.fault);
    return graphics.onChange(() => setFault(graphics.fault));
  }, [graphics]);
  return fault;
}
