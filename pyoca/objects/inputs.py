"""The pyo side of a player's audio-rate inputs."""

from collections.abc import Collection
from typing import Any

from pyoca import arrays
from pyoca.dsp.units import Unit
from pyoca.engine.player import Player
from pyoca.engine.values import Signal, Values
from pyoca.objects import nodes
from pyoca.objects.transfer import Reader


class Inputs:
    def __init__(self, player: Player) -> None:
        self._blocks, self._inlets = player.context.inputs, {}
        for name, blocks in self._blocks.items():
            fading, value = player.spec.parameters[name].form == "audio", player.settings[name]
            self._inlets[name] = [
                nodes.Inlet(player.context.block, _channel(value, index), fading=fading)
                for index in range(len(blocks))
            ]
        self.names: Collection[str] = self._blocks.keys()
        self.rest()

    @property
    def parts(self) -> list[nodes.Node]:
        return [node for group in self._inlets.values() for inlet in group for node in inlet.nodes]

    def connect(self, values: Values, seconds: float) -> list[Any]:
        """Return the sources that are let go of, for the caller to free at a safe moment."""
        freed = []
        for name in values.keys() & self.names:
            for index, inlet in enumerate(self._inlets[name]):
                freed.append(inlet.connect(_channel(values[name], index), seconds))
                inlet.play()
        self.rest()
        return freed

    def rest(self) -> None:
        """Stop the inlets that have no source: together they would cost as much as the sound."""
        for inlets in self._inlets.values():
            for inlet in inlets:
                if not inlet.is_connected:
                    inlet.stop()
                    inlet.table.clear()

    def readers(self) -> list[Unit]:
        """One for each input that is connected. The rest are made silent."""
        readers: list[Unit] = []
        for name, inlets in self._inlets.items():
            for inlet, block in zip(inlets, self._blocks[name], strict=True):
                if inlet.is_connected:
                    readers.append(Reader(inlet.table, block))
                else:
                    arrays.fill(block, 0.0)
        return readers

    def close(self) -> None:
        for inlets in self._inlets.values():
            for inlet in inlets:
                inlet.close()
        self._inlets = {}


def _channel(value: Any, index: int) -> Any:
    return value.nodes[index % len(value.nodes)] if isinstance(value, Signal) else None
