# shellcheck shell=bash
# Shared by the other scripts: goes to the project's root, and installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1
target=$(mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)

# Installs those of the named Debian packages that are missing, saying so first.
apt_install() {
    local package missing=() sudo=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "Installing with apt-get: ${missing[*]}" >&2
    if ! { "${sudo[@]}" apt-get update -qq &&
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >&2; then
        echo "That failed. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
}

# Checks that Rust, a C linker, pkg-config and CBC are there, and installs what it can.
need_build_tools() {
    [[ -x $(command -v cargo) ]] || PATH="$HOME/.cargo/bin:$PATH"
    if ! command -v cargo >/dev/null; then
        echo "Rust is missing. Install it from https://rustup.rs, then run this again." >&2
        exit 1
    fi
    if command -v cc >/dev/null &&
        { [[ -n ${CDCSP_CBC_DIR:-} ]] || pkg-config --exists cbc 2>/dev/null; }; then
        return
    fi
    if command -v apt-get >/dev/null; then
        apt_install build-essential pkg-config coinor-libcbc-dev
        return
    fi
    echo "CBC, pkg-config or a C compiler is missing. Install them, then run this again:" >&2
    if command -v dnf >/dev/null; then
        echo "  sudo dnf install gcc pkgconf coin-or-Cbc-devel"
    elif command -v pacman >/dev/null; then
        echo "  sudo pacman -S base-devel coin-or-cbc"
    elif command -v brew >/dev/null; then
        echo "  brew install cbc pkgconf"
    else
        echo "  conda install -c conda-forge c-compiler pkg-config coin-or-cbc"
    fi >&2
    exit 1
}

# Every script builds the whole workspace in one profile, so that they share one build of polars.
build() {
    need_build_tools
    cargo build --release --locked --workspace
    PATH="$target/release:$PATH"
}

# Puts a private Python on PATH, with the named packages from PyPI if they are available.
need_python() {
    if ! "$target/venv/bin/python3" -m pip --version >/dev/null 2>&1; then
        if ! python3 -c 'import ensurepip' 2>/dev/null && command -v apt-get >/dev/null; then
            apt_install python3 python3-venv
        fi
        python3 -m venv --clear "$target/venv"
    fi
    PATH="$target/venv/bin:$PATH"
    local package
    for package in "$@"; do
        python3 -m pip show --quiet "$package" 2>/dev/null && continue
        echo "Installing with pip, into $target/venv: $package" >&2
        python3 -m pip install --quiet --disable-pip-version-check "$package" >&2 || return 1
    done
}

# Builds the wheel into $wheels, and installs it in the private Python.
wheels=$target/python/wheels
need_package() {
    need_python maturin numpy || return 1
    rm -rf "$wheels"
    maturin build --quiet --release --manifest-path crates/python/Cargo.toml \
        --target-dir "$target/python" --out "$wheels" >&2 || exit 1
    python3 -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps \
        "$wheels"/*.whl >&2 || exit 1
}
