# The agent beside node_exporter, on the tests' network.
. ./network.sh
lab.test -test.run Beside -compare
