# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# Runs in the guest: propd's jobs, on a kernel that has little more than they need.
# shellcheck source=tests/tap.sh
. /tests/tap.sh

cat >/etc/sysprops/rc.d/board.rc <<'END'
service sleeper /bin/sleep 1000
    disabled
on property:sys.ping=*
    write /run/ping ${sys.ping}
    setprop sys.pong ${sys.ping}
END
check 'a durable set succeeds' setprop persist.sys.saved yes
guest reload
is 'its value comes back' "$(getprop persist.sys.saved)" yes

setprop sys.ping 7
check 'a trigger fires' propctl wait sys.pong 7 --timeout 60
is 'it has written its file' "$(cat /run/ping)" 7

like 'without sockets, propd says that it serves none' "$(propctl status)" '*socket: cannot listen*'
run setprop ctl.start sleeper
like 'and that it starts no program' "$status $stderr" '1 *cannot start sleeper*'
check 'the module unloads' guest unload-module
finish
