# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# Runs in the guest: propd's jobs, on a kernel that has little more than they need.
# shellcheck source=tests/tap.sh
. /tests/tap.sh

cat >/etc/sysprops/rc.d/board.rc <<'END'
service sleeper /bin/sleep 1000
    disabled
service talker /bin/echo spoken
    disabled
    oneshot
service listener /bin/sleep 1000
    disabled
    socket listener stream 0600
on property:sys.ping=*
    write /run/ping ${sys.ping}
    copy /run/ping /run/copied
    exec -- /bin/touch /run/executed
    setprop sys.pong ${sys.ping}
END
check 'a durable set succeeds' setprop persist.sys.saved yes
guest reload
is 'its value comes back' "$(getprop persist.sys.saved)" yes

setprop sys.ping 7
check 'a trigger fires' propctl wait sys.pong 7 --timeout 60
is 'it has written its file' "$(cat /run/ping)" 7
is 'copied it' "$(cat /run/copied)" 7
check 'and run its program' test -e /run/executed

check 'a service starts' setprop ctl.start sleeper
check 'and runs' propctl wait init.svc.sleeper running --timeout 60
guest restart-propd
check 'the next propd stops it' setprop ctl.stop sleeper
check 'and sees it end' propctl wait init.svc.sleeper stopped --timeout 60
setprop ctl.start talker
check "a service's output is kept" eventually sh -c 'propctl logs talker | grep -q spoken'

like 'without sockets, propd says that it serves none' "$(propctl status)" '*socket: cannot listen*'
run setprop ctl.start listener
like 'and that it starts no service that needs one' "$status $stderr" '1 *cannot start listener*'
check 'the module unloads' guest unload-module
finish
