"""Decodes Fieldcast's frames, written from docs/protocol.md alone. It is plain rather than fast."""

import struct
from collections import namedtuple

import numpy
import zstandard

KEY, DELTA, REFRESH = 1, 2, 3
NONE, PREVIOUS, GUIDE, STENCIL = range(4)
FRAME = struct.Struct("<HHIQQQd3ffI")
SECTION = struct.Struct("<IIIBBH4h6h")
TAPS = [(-1, 0), (0, -1), (-1, -1), (1, -1), (-2, 0), (0, -2)]
EDGE_TAPS = [(256, -1, 0), (256, 0, -1), (-256, -1, -1)]

Frame = namedtuple("Frame", "kind epoch sequence base tick time eye brightness")
Predictor = namedtuple("Predictor", "history neighbours blend stencil")


def unpack(data):
    return zstandard.ZstdDecompressor().decompressobj().decompress(data) if data else b""


def signed(value, bits=32):
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


def read_residuals(data, planes, count):
    joined = numpy.zeros(count, numpy.int64)
    for place, plane in enumerate(numpy.frombuffer(data, numpy.uint8).reshape(planes, count)):
        joined |= plane.astype(numpy.int64) << (8 * place)
    return ((joined >> 1) ^ -(joined & 1)).tolist()


class Channel:
    """`samples` is flat: item by item, and within an item component by component."""

    def __init__(self, description, fetch):
        self.description = description
        self.components = description["components"]
        self.samples, self.last = [], []
        self.guide = []
        if "guide" in description:
            guide = description["guide"]
            words = numpy.frombuffer(unpack(fetch(guide["asset"])), "<u4").reshape(guide["shape"])
            self.guide = [[(signed(w, 12), w >> 12) for w in row if w] for row in words.tolist()]

    def values(self):
        """In the channel's own unit: (rows, columns, components), or (items, components)."""
        rows, columns = self.description["rows"], self.description["columns"]
        shape = (rows, columns) if rows else (-1,)
        samples = numpy.array(self.samples).reshape(*shape, self.components)
        return samples * self.description["step"] if self.description["type"] == "real" else samples

    def tiles(self, count):
        """Each tile's width and its items."""
        rows, columns, side = (self.description[key] for key in ("rows", "columns", "tile"))
        if not rows or not side:
            yield (columns if rows else count), range(count)
            return
        for top in range(0, rows, side):
            for left in range(0, columns, side):
                across = range(left, min(left + side, columns))
                down = range(top, min(top + side, rows))
                yield len(across), [y * columns + x for y in down for x in across]

    def neighbours(self, predictor, place, width):
        """The weight of each, and how many items back in the tile it is."""
        if predictor.neighbours == GUIDE:
            return self.guide[place]
        y, x = divmod(place, width)
        if x >= 2 and y >= 2 and x < width - 1:
            return [(w, -dy * width - dx) for w, (dx, dy) in zip(predictor.stencil, TAPS)]
        return [(w, -dy * width - dx) for w, dx, dy in EDGE_TAPS if x + dx >= 0 and y + dy >= 0]

    def restore_tile(self, predictor, width, items, residuals, befores):
        a, b, c, d = predictor.blend
        changes, offers = [], []
        for place, item in enumerate(items):
            weighs = predictor.neighbours in (GUIDE, STENCIL)
            taps = self.neighbours(predictor, place, width) if weighs else ()
            for at in range(item * self.components, (item + 1) * self.components):
                last = self.last[at] if predictor.history else 0
                trend = last - befores[at] if predictor.history == 2 else 0
                own = a * trend - d * last
                if predictor.neighbours == NONE:
                    guess = signed(own + 128) >> 8
                elif predictor.neighbours == PREVIOUS:
                    guess = changes[-self.components] if place else 0
                else:
                    near = sum(weight * offers[-back * self.components] for weight, back in taps)
                    guess = signed(own * 256 + near + 32768) >> 16
                value = last + guess + next(residuals)
                value = value % 256 if self.description["type"] == "byte" else signed(value)
                self.samples[at] = value
                changes.append(value - last)
                offers.append(b * changes[-1] + c * trend + d * last)

    def advance(self):
        """Starts a frame, whether or not it holds this channel. Returns the samples of `before`."""
        befores, self.last, self.samples = self.last, self.samples, list(self.samples)
        return befores

    def restore(self, predictor, count, planes, data, befores):
        size = count * self.components
        self.samples = (self.samples + [0] * size)[:size]
        tiles = list(self.tiles(count))
        if len(tiles) > 1:
            mask, data = data[: (len(tiles) + 7) // 8], data[(len(tiles) + 7) // 8 :]
            tiles = [tile for t, tile in enumerate(tiles) if mask[t // 8] >> (t % 8) & 1]
        sent = sum(len(items) for _, items in tiles) * self.components
        residuals = iter(read_residuals(data, planes, sent))
        for width, items in tiles:
            self.restore_tile(predictor, width, items, residuals, befores)


class Decoder:
    """For one scene. `fetch` gives an asset's packed bytes by its hash."""

    def __init__(self, scene, fetch):
        self.scene = scene
        self.channels = [Channel(description, fetch) for description in scene["channels"]]

    def apply(self, data):
        """Returns the frame's header, or None for a kind that is ignored."""
        if epoch_of(data) is None:
            return None
        kind, offset, *fields, x, y, z, brightness, sections = FRAME.unpack_from(data)
        befores = [channel.advance() for channel in self.channels]
        for _ in range(sections):
            index, count, size, planes, history, neighbours, *w = SECTION.unpack_from(data, offset)
            offset += SECTION.size + size
            predictor = Predictor(history, neighbours, w[:4], w[4:])
            unpacked = unpack(data[offset - size : offset])
            self.channels[index].restore(predictor, count, planes, unpacked, befores[index])
        return Frame(kind, *fields, (x, y, z), brightness)


def epoch_of(data):
    """None for a kind of frame that is to be ignored."""
    known = int.from_bytes(data[:2], "little") in (KEY, DELTA, REFRESH)
    return FRAME.unpack_from(data)[2] if known else None
