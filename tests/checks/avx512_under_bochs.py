"""Run the machine code of the AVX-512 kernel under Bochs, and compare it with the host's kernel.

Needs Debian's bochs, bochs-term, isolinux, syslinux-common and genisoimage, the package built
with HELFGOTT_VECTOR_BUILDS=all, and a Linux image, such as that of linux-image-cloud-amd64.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sympy_helfgott import _kernel

CASES = Path(__file__).with_name("vector_cases.py").resolve()
MOST_SECONDS = 1800
BOOT = "console=ttyS0,115200 quiet mitigations=off clearcpuid=xsaves,xsavec cryptomgr.notests"
MACHINE = """\
cpu: model=corei7_skylake_x, ips=200000000, reset_on_triple_fault=0
megs: 512
romimage: file={root}/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file={root}/usr/share/vgabios/vgabios.bin
ata0-master: type=cdrom, path=guest.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
sound: driver=dummy
speaker: enabled=0
panic: action=fatal
log: log
"""


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def guest_files(python, build):
    """What the cases need, at the paths that it has here."""
    scripts = [str(CASES), str(Path(build).with_name("self_check.py"))]
    probe = f"import runpy, sys; [*map(runpy.run_path, {scripts})]\n"
    probe += "for m in sys.modules.values(): print(vars(m).get('__file__', ''))"
    files = {python, build, *scripts, *output_of(python, "-ISc", probe).splitlines()} - {""}
    files.add(os.__file__)  # the landmark by which Python finds its library
    for binary in [python, *(name for name in files if name.endswith(".so"))]:
        files.update(re.findall(r"(/\S+) \(0x", output_of("ldd", binary)))
    return files


def archive(files):
    """An initramfs, in the format 'newc' of cpio."""
    folders = sorted({str(folder) for name in files for folder in Path(name).parents})
    entries = [(name, 0o40755, b"") for name in folders]
    entries += [(name, 0o100755, Path(name).read_bytes()) for name in files]
    packed = bytearray()
    for inode, (name, mode, data) in enumerate([*entries, ("TRAILER!!!", 0, b"")]):
        fields = inode, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name.encode()) + 1, 0
        for part in ("070701" + "%08x" * 13 % fields + name + "\0").encode(), data:
            packed += part
            packed += bytes(-len(packed) % 4)
    return packed


def make_disc(folder, root, linux, build):
    python, disc = os.path.realpath(sys.executable), folder / "disc"
    disc.mkdir()
    for source in "ISOLINUX/isolinux.bin", "syslinux/modules/bios/ldlinux.c32":
        (disc / Path(source).name).write_bytes((root / "usr/lib" / source).read_bytes())
    (disc / "linux").write_bytes(linux.read_bytes())
    (disc / "initrd").write_bytes(archive(guest_files(python, build)))
    (disc / "isolinux.cfg").write_text(
        f"default linux initrd=initrd {BOOT} rdinit={python} "
        f"-- -Siu {CASES} {build}\n"  # with -i Python stays, until the port has sent everything
    )
    options = "-quiet -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table"
    output_of(root / "usr/bin/genisoimage", *options.split(), "-o", folder / "guest.iso", disc)


def boot(folder, root):
    """What the guest prints until Python prompts or dies."""
    (folder / "machine").write_text(MACHINE.format(root=root))
    (folder / "commands").write_text("continue\n")
    serial, deadline = folder / "serial", time.monotonic() + MOST_SECONDS
    serial.touch()
    bochs = subprocess.Popen(
        [root / "usr/bin/bochs-bin", "-q", "-f", "machine", "-rc", "commands"],
        cwd=folder,
        env={**os.environ, "TERM": "vt100"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    try:
        while bochs.poll() is None and time.monotonic() < deadline:
            if re.search(b">>>|Kernel panic", serial.read_bytes()):
                break
            time.sleep(1)
    finally:
        bochs.kill()
        bochs.wait()
    return serial.read_text(errors="replace")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("linux", type=Path)
    parser.add_argument("--root", type=Path, default="/", help="where the packages are unpacked")
    arguments = parser.parse_args()
    root, reference = arguments.root.resolve(), _kernel.load("portable").__file__
    build = "_avx512".join(reference.rsplit("_portable", 1))
    if not os.path.exists(build):
        raise SystemExit("build the package with HELFGOTT_VECTOR_BUILDS=all first")
    with tempfile.TemporaryDirectory() as folder:
        make_disc(Path(folder), root, arguments.linux, build)
        expected = output_of(sys.executable, CASES, reference).splitlines()
        printed = boot(Path(folder), root)
    wrong = [line for line in expected if line not in printed.splitlines()]
    if wrong:
        raise SystemExit("\n".join([printed, "The guest did not print:", *wrong]))
    print(f"all {len(expected)} cases agree")


if __name__ == "__main__":
    main()
