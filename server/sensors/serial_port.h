// A serial port for raw bytes, at any rate.
#pragma once

#include "protocol/support/error.h"

// A non-blocking descriptor, or -1. No other Fieldcast gets the port until it is closed.
int serial_port_open(const char *path, struct error *error);

// Eight bits, no parity, one stop bit. False if the adapter cannot do that rate.
bool serial_port_set_rate(int port, int baud);

void serial_port_drop_input(int port);

// Does nothing on a port that has no such line.
void serial_port_set_dtr(int port, bool is_on);
