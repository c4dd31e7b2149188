// The people in the room, which the server tells only to those who ask.
import type { ClientMessage, Vector } from "../stream/messages.ts";
import type { Stream } from "../stream/stream.ts";

export type PersonId = number | string;

export interface Person {
  id: PersonId;
  position: Vector;
  velocity: Vector;
}

export interface PeopleMessage {
  type: "people";
  people: Person[];
  follow: boolean;
  followed?: PersonId;
}

declare module "../stream/messages.ts" {
  interface ServerMessages {
    people: PeopleMessage;
  }
}

/** Sends a request now and on every new connection. The function that it returns takes it back. */
export function keepAsking(stream: Stream, request: ClientMessage): () => void {
  const stop = stream.on("welcome", () => stream.send(request));
  if (stream.role) stream.send(request);
  return () => {
    stop();
    if (stream.role) stream.send({ type: request.type, on: false });
  };
}
