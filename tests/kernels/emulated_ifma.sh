#!/usr/bin/env bash
# Runs the compiled `ifma` kernel on an emulated processor with AVX-512 IFMA, and compares its answers with those
# of the `portable` kernel on this machine. It boots Linux in Bochs, as QEMU does not emulate AVX-512.
# It needs Debian on x86-64.   usage: emulated_ifma.sh PROGRAM
set -eu
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$here/../../cmake/setup.sh"
source "$here/../cli/checks.sh"
program=$(realpath -e "${1:?usage: emulated_ifma.sh PROGRAM}")
cd "$scratch"

# fail MESSAGE [LOG...]
fail() {
  echo "emulated_ifma.sh: $1" >&2
  shift
  [ $# = 0 ] || tail -n 10 "$@" >&2
  exit 1
}

# The installer's package has a Linux image, and unlike linux-image it leaves this machine's own boot alone.
release=$(source /etc/os-release && echo "${VERSION_ID:-}")
install_packages bochs bochs-term bochsbios vgabios isolinux syslinux-common xorriso busybox-static cpio bsdutils \
  "debian-installer-$release-netboot-amd64"
linux=/usr/lib/debian-installer/images/$release/amd64/text/debian-installer/amd64/linux
[ -f "$linux" ] || fail "there is no Linux image at $linux"

LIFTCOUNT_KERNEL=portable sh "$here/answers.sh" "$program" "$root/examples/models" >expected
if [ ! -s expected ] || grep -v '^ANSWER 0 ' expected >&2; then fail "the program fails without the emulator"; fi

# The guest's files: BusyBox, the program with its libraries, and the models.
mkdir -p guest/{bin,proc,dev} disc/isolinux
cp /bin/busybox guest/bin
cp "$program" guest/bin/liftcount
ldd "$program" | grep -o '/[^ ]*' | xargs -r cp --parents -L -t guest
cp -r "$here/answers.sh" "$root/examples/models" guest
cat >guest/init <<'INIT'
#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc proc /proc
echo
if grep -qw avx512ifma /proc/cpuinfo; then
  echo "IFMA present"
  LIFTCOUNT_KERNEL=ifma sh /answers.sh /bin/liftcount /models
else
  echo "IFMA absent"
fi
sleep 1 # For the serial port to drain.
poweroff -f
INIT
chmod +x guest/init
(cd guest && find . | cpio -o -H newc --quiet) >disc/initrd

# A disc that boots them. Linux turns AVX-512 off if it sees the features of `hidden` as Bochs 2.7 describes them.
hidden=xsavec,xsaves,pku,fsrm
cp "$linux" disc/linux
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 disc/isolinux
echo "default /linux initrd=/initrd console=ttyS0,115200 quiet clearcpuid=$hidden" \
  "mitigations=off nokaslr cryptomgr.notests" >disc/isolinux/isolinux.cfg
xorriso -as mkisofs -o disc.iso -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table disc \
  >xorriso.log 2>&1 || fail "cannot make the disc" xorriso.log

# corei3_cnl is a Cannon Lake, which has IFMA.
cat >bochsrc <<'BOCHS'
cpu: model=corei3_cnl, ips=400000000
megs: 512
ata0-master: type=cdrom, path=disc.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
sound: driver=dummy
speaker: enabled=0
log: bochs.log
panic: action=fatal
BOCHS
# Debian's Bochs starts in its debugger, and its display needs a terminal, which `script` provides. Its status
# says nothing, as it takes the guest's power-off for a panic. The time-out ends a guest that hangs.
echo continue >debugger
touch serial
TERM=xterm script -qec "exec timeout -s KILL 3600 bochs -q -f bochsrc -rc debugger" /dev/null \
  </dev/null >screen 2>&1 || true

tr -d '\r' <serial >console
if grep -qx 'IFMA absent' console; then fail "the emulated processor lacks AVX-512 IFMA"; fi
grep -qx 'IFMA present' console || fail "the emulated machine did not start" console bochs.log screen
grep -q '^ANSWER ' console || fail "no answers came from the emulated machine" console bochs.log
set +e
while read -r answer; do
  shows '^ANSWER ' grep -xF "$answer" console
done <expected
finish || fail "the kernels differ; the emulated machine ended with this:" console
