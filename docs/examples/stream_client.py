#!/usr/bin/python3
"""Watches a Fieldcast server and sends it events. Prints a line of JSON for each frame and answer.

    stream_client.py http://127.0.0.1:8080/ --frames 60 --token TOKEN \\
        --event '{"type": "impulse", "point": [0, 1.3, -2]}'

On Debian it needs python3-websockets, python3-zstandard and python3-numpy.
"""

import argparse
import asyncio
import hashlib
import json
import sys
import urllib.request

import numpy
import websockets
from stream_decoder import Decoder, epoch_of


def describe(frame, decoder):
    digest = hashlib.md5()
    largest = {}
    for channel in decoder.channels:
        description = channel.description
        digest.update(numpy.array(channel.samples, "u1" if description["type"] == "byte" else "<i4"))
        largest[description["name"]] = float(numpy.abs(channel.values()).max(initial=0))
    return {"type": "frame", **frame._asdict(), "largest": largest, "digest": digest.hexdigest()}


async def watch(base, token, events, frames):
    def fetch(name):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        request = urllib.request.Request(f"{base}assets/{name}", headers=headers)
        with urllib.request.urlopen(request, timeout=30) as response:
            return response.read()

    async with websockets.connect(f"ws{base[4:]}stream", max_size=None, max_queue=None) as socket:

        async def send(**message):
            await socket.send(json.dumps(message))

        await send(type="hello", protocol=1, token=token, kind="example")
        decoders = {}
        # Slow work goes to a thread, so that the server's pings are answered meanwhile.
        async for data in socket:
            if isinstance(data, str):
                message = json.loads(data)
                if message["type"] == "scene":
                    decoders[message["epoch"]] = await asyncio.to_thread(Decoder, message, fetch)
                    await send(type="watch", epoch=message["epoch"])
                elif message["type"] in ("welcome", "ok", "error"):
                    print(json.dumps(message), flush=True)
            elif (epoch := epoch_of(data)) is not None:
                decoders = {key: decoder for key, decoder in decoders.items() if key >= epoch}
                frame = await asyncio.to_thread(decoders[epoch].apply, data)
                print(json.dumps(describe(frame, decoders[epoch])), flush=True)
                await send(type="ack", sequence=frame.sequence)
                for ref, event in enumerate(events):
                    await send(**{"ref": ref, **event})
                events = []
                frames -= 1
                if not frames:
                    return
        raise ConnectionError("the server closed the connection")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("url", help="of the server's first page")
    parser.add_argument("--token", default="")
    parser.add_argument("--frames", type=int, default=0, help="stop after so many")
    parser.add_argument(
        "--event", type=json.loads, action="append", default=[], help="send after the first frame"
    )
    options = parser.parse_args()
    base = options.url.rstrip("/") + "/"
    try:
        asyncio.run(watch(base, options.token, options.event, options.frames))
    except (OSError, websockets.WebSocketException) as error:
        sys.exit(f"{base}: {error}")
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
