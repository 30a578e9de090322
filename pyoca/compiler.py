"""numba's compiler, less the steps that pyoca's own kernels do not need.

A first import waits for all of them. Steps are left out by name, so another release of numba
can only make this slower.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# These serve closures, comprehensions, `with`, whole-array arithmetic and unrolled tuples.
_UNUSED_PASSES = {
    "InlineClosureLikes", "InlineInlinables", "LiteralPropagationSubPipelinePass", "LiteralUnroll",
    "MakeFunctionToJitFunction", "NopythonRewrites", "WithLifting",
}  # fmt: skip


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The whole module is optimised later."""
        module.data_layout = self._codegen._data_layout


class _HelperLibrary(_KernelLibrary):
    """It becomes part of each kernel that calls it, and needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(Compiler):  # type: ignore[misc]
    library_class = _KernelLibrary

    def define_pipelines(self) -> Any:
        state = self.state
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        [pipeline] = super().define_pipelines()
        pipeline.passes = [
            step for step in pipeline.passes if step[0].__name__ not in _UNUSED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class HelperCompiler(KernelCompiler):
    library_class = _HelperLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_compile = True
        # numba tells compiled functions apart by a built-in method. Any new one will do.
        result = super().compile_extra(function)._replace(entry_point={}.update)
        self.state.targetctx.insert_user_function(
            result.entry_point, result.fndesc, [result.library]
        )
        return result
