# shellcheck shell=bash
# Sourced by the scripts. Each need_* function installs one tool if it is missing and puts it on PATH.
# What has to be built is kept outside the checkout, keyed by version, so it is built once per machine.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${GIA_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gia-workbench}
WASM=wasm32-unknown-unknown
TRUNK_VERSION=0.21.14
export TRUNK_SKIP_VERSION_CHECK=true
# The convention allows any value, but Trunk refuses all except true and false.
[ -z "${NO_COLOR:-}" ] || export NO_COLOR=true

say() { printf '\033[1m==> %s\033[0m\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# timed DESCRIPTION COMMAND...
timed() {
  local what=$1 start=$SECONDS
  shift
  say "$what"
  "$@"
  printf '    done in %d s\n' $((SECONDS - start)) >&2
}

apt_install() {
  have apt-get || die "please install these with your package manager: $*"
  local run=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || run=(sudo "${run[@]}")
  [ -n "${apt_updated:-}" ] || "${run[@]}" apt-get -qq update
  apt_updated=1
  "${run[@]}" apt-get -qq -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "$@" >/dev/null
}

# need_package COMMAND PACKAGE...
need_package() {
  local command=$1
  shift
  have "$command" || timed "Installing $* (about a minute)" apt_install "$@"
}

has_wasm_std() {
  compgen -G "$(rustc --print target-libdir --target $WASM 2>/dev/null)/libstd-*.rlib" >/dev/null
}

debian_sysroot() { echo "$CACHE/sysroot-$(/usr/bin/rustc --version 2>/dev/null | cut -d' ' -f2)"; }

build_wasm_std() {
  local crate lib
  crate=$(mktemp -d)
  lib=$(debian_sysroot)/lib/rustlib/$WASM/lib
  mkdir -p "$crate/src" "$lib"
  printf '[package]\nname = "empty"\nversion = "0.0.0"\nedition = "2021"\n' >"$crate/Cargo.toml"
  : >"$crate/src/lib.rs"
  (cd "$crate" && PATH=/usr/bin:$PATH CARGO_TARGET_DIR=target RUSTC_BOOTSTRAP=1 \
    RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    cargo build --quiet --release -Zbuild-std=std,panic_abort --target $WASM)
  rm "$crate/target/$WASM/release/deps/"libempty-*
  cp "$crate/target/$WASM/release/deps/"*.{rlib,rmeta} "$lib"
  touch "$(debian_sysroot)/complete"
  rm -r "$crate"
}

# Uses the wasm target that is there, else asks rustup, else builds one from Debian's Rust sources.
need_wasm_target() {
  if have rustc && has_wasm_std; then return; fi
  if [ ! -e "$(debian_sysroot)/complete" ]; then
    if have rustup; then
      say "Asking rustup for the wasm target (under a minute)"
      if timeout 60 rustup target add $WASM >/dev/null 2>&1 && has_wasm_std; then return; fi
      say "rustup could not fetch it; building it from Debian's packages instead"
    fi
    timed "Installing Debian's Rust with its library source (about a minute)" \
      apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22
    timed "Building the standard library for wasm (about 2 minutes)" build_wasm_std
  fi
  # Only Debian's compiler can read that library. Rustup's folder must stay on PATH, later:
  # without it cargo would look there first for clippy.
  mkdir -p "$CACHE/debian-rust"
  ln -sf /usr/bin/{cargo,rustc,rustdoc,cargo-clippy,clippy-driver} "$CACHE/debian-rust"
  export PATH=$CACHE/debian-rust:$PATH
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $(debian_sysroot)"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  unset RUSTFLAGS # it would override the sysroot
}

# need_crate COMMAND CRATE VERSION MINUTES [CARGO INSTALL FLAGS...]
need_crate() {
  local command=$1 crate=$2 version=$3 minutes=$4
  shift 4
  local root=$CACHE/$crate-$version
  if have "$command" && [ "$("$command" --version | cut -d' ' -f2)" = "$version" ]; then return; fi
  # A debug build takes a third of the time, and these tools run for seconds.
  [ -x "$root/bin/$command" ] || timed "Building $crate $version (about $minutes minutes)" \
    env CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --root "$root" "$crate" --version "$version" "$@"
  export PATH=$root/bin:$PATH
}

need_npm_packages() {
  need_package npm nodejs npm
  cmp -s "$ROOT/package-lock.json" "$ROOT/node_modules/.installed" && return
  timed "Installing npm packages (under a minute)" npm --prefix "$ROOT" ci --silent
  cp "$ROOT/package-lock.json" "$ROOT/node_modules/.installed"
}

need_build_tools() {
  need_wasm_target
  need_crate trunk trunk $TRUNK_VERSION 4 --locked
  # The command must be the very version of the library in Cargo.lock.
  need_crate wasm-bindgen wasm-bindgen-cli \
    "$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' "$ROOT/Cargo.lock")" 2 --bin wasm-bindgen
}

need_chromium() {
  CHROMIUM=${CHROMIUM:-$(command -v chromium chromium-browser google-chrome | head -n 1 || true)}
  if [ -z "$CHROMIUM" ]; then
    need_package chromium chromium fonts-dejavu-core fonts-liberation2
    CHROMIUM=$(command -v chromium)
  fi
  export CHROMIUM
}

need_firefox() {
  have firefox || [ -n "${FIREFOX:-}" ] || need_package firefox-esr firefox-esr
  FIREFOX=${FIREFOX:-$(command -v firefox-esr firefox | head -n 1 || true)}
  export FIREFOX
}

need_latex() {
  have pdflatex && kpsewhich tikz.sty >/dev/null && kpsewhich lmodern.sty >/dev/null && return
  timed "Installing LaTeX with TikZ (about 2 minutes)" apt_install texlive-latex-base texlive-pictures lmodern
}

need_rustfmt() {
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  have rustup || die "please install rustfmt and clippy"
  timed "Asking rustup for rustfmt and clippy (under a minute)" rustup component add rustfmt clippy
}
