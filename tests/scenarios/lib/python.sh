# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Installs user/python with pip, and runs tests/python on it in a guest, with Debian's Python.

# shellcheck source=tests/vm/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../vm/lib/host.sh"
# shellcheck source=tests/vm/lib/arch.sh
. "$top/tests/vm/lib/arch.sh"
# shellcheck source=tests/tap.sh
. "$top/tests/tap.sh"

need_lists "$top/tests/vm/packages/python.txt"
# The first python3 on the PATH may not be Debian's.
PYTHON=/usr/bin/python3
python_name=$(basename "$(realpath $PYTHON)")
SITE=usr/lib/python3/dist-packages
PYTEST_MODULES=(pytest _pytest attr iniconfig packaging pluggy py.py)

# install_package DIR: from a copy, because pip builds where the source is.
install_package() {
	cp -rT "$top/user/python" "$scratch/source"
	$PYTHON -m pip install --quiet --no-index --no-build-isolation --target "$1" "$scratch/source"
}

# fetch_python DEBIAN_ARCH
fetch_python() {
	unpack "$1" {,lib}"$python_name-minimal" "lib$python_name-stdlib" libffi8 zlib1g
	$PYTHON -m compileall -q "usr/lib/$python_name"
}

# stage_python DEBIAN_ARCH ROOT: files keep their times, or the guest would compile each anew.
stage_python() {
	local from=''

	mkdir -p "$2"/{lib,usr/bin,$SITE}
	if [[ $1 != "$host_arch" ]]; then
		from=$cache/$python_name-$1
		cached "${from##*/}" fetch_python "$1"
		cp -L "$from"/usr/lib/*/libffi.so.8 "$from"/lib/*/libz.so.1 "$2/lib/"
	fi
	cp "$from/usr/bin/$python_name" "$2/usr/bin/python3"
	tar -C "$from/" -c --exclude={'config-*',distutils,ensurepip,lib2to3,pydoc_data,test} \
		"usr/lib/$python_name" | tar -C "$2" -x
	cp -a "${PYTEST_MODULES[@]/#//$SITE/}" "$2/$SITE/"
	# The runner adds the libraries of what is executable. The other modules are optional.
	chmod +x "$2/usr/lib/$python_name"/lib-dynload/_ctypes.*
	cp -L "$user_build/lib/libsysprops.so.1" "$2/lib/"
}

# Rewriting the assertions takes many times as long in the guest, which can use the host's result.
stage_tests() {
	cp -r "$top/tests/python" "$top/Documentation/python.md" "$1/"
	mv "$1/python.md" "$1/python/"
	PYTHONPATH=$1/$SITE PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 \
		$PYTHON -m pytest --collect-only -q "$1/python"
}

# test_python DEBIAN_ARCH OPTION...: the options of tests/vm/run that give programs of that kind.
test_python() {
	local root=$scratch/$1 line before planned=''

	host_arch=$(dpkg --print-architecture)
	"$top/tests/vm/run" --prepare "${@:2}" || exit
	prepare_userland "$1"
	stage_python "$1" "$root"
	check "$1: pip installs the package" install_package "$root/$SITE" || return
	check 'with its mark for type checkers' test -e "$root/$SITE/sysprops/py.typed"
	check 'the tests load' stage_tests "$root" || return

	run "$top/tests/vm/run" "${@:2}" --root "$root" --out "$root.out" -- "cd /python &&
		PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python3 -m pytest; status=\$?
		python3 layout.py >/out/layout.cc; exit \$status"
	before=$tap_count
	while IFS= read -r line; do
		case $line in
		'ok '*) pass "${line#* - }" ;;
		'not ok '*) fail "${line#* - }" ;;
		'# '*) echo "$line" ;;
		1..*) planned=${line#1..} ;;
		esac
	done <<<"$stdout"
	is 'pytest ran to its end' "$status $((tap_count - before)) $stderr" "0 $planned "

	check 'it described its structures, constants and calls' grep -q "sizes_of(sysprops_" "$root.out/layout.cc"
	check 'as the headers have them' clang --target="${TRIPLETS[$1]}" -std=c++17 -ffreestanding \
		-fsyntax-only -I"$top"/include{,/uapi} -idirafter "/usr/include/$(cc -print-multiarch)" \
		-D "$(sed -n 's/^#define \(SYSPROPS_CTL_PREFIX\) /\1=/p' "$top/include/common/syntax.h")" \
		"$root.out/layout.cc"
}
