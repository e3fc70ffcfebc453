"""What a bug report needs to know about the kernel."""

from ... import _kernel


def kernel_report() -> dict[str, str]:
    """The compiler, and the result of the self-check of each build that this processor runs."""
    try:
        builds = _kernel.instruction_sets()
    except ImportError:  # the description of the backend gives the cause
        return {"self-check": "not run, as there is no kernel"}
    faults = {name: _kernel.fault(name) for name in builds}
    return {
        **{
            f"self-check of {name}": "passed" if fault is None else f"FAILED: {fault}"
            for name, fault in faults.items()
        },
        "compiler": _kernel.compiler(),
    }
