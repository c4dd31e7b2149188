#include "server/sensors/lidar/scip.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LAST_STEP = 9999, MOST_STEPS_IN_A_TURN = 100000, ECHOED_STEPS_LENGTH = 12 };

static void reject(struct scip *scip, const char *fault) {
  snprintf(scip->fault, sizeof scip->fault, "%s", fault);
  scip->reading = SCIP_NONE;
}

static char checksum(const char *text, int length) {
  unsigned sum = 0;
  for (int i = 0; i < length; i++)
    sum += (uint8_t)text[i];
  return (char)((sum & 0x3f) + 0x30);
}

// A parameter's sum leaves out the semicolon before it, though not in every model.
static bool is_intact(const char *line, int length) {
  return length >= 2 &&
         (line[length - 1] == checksum(line, length - 1) ||
          (line[length - 2] == ';' && line[length - 1] == checksum(line, length - 2)));
}

// Scans that somebody else asked for are passed over.
static void read_echo(struct scip *scip) {
  const char *line = scip->line;
  scip->character_count = 0;
  if (!strcmp(line, "QT")) {
    scip->reading = SCIP_STOPPED;
  } else if (!strcmp(line, "PP")) {
    scip->reading = SCIP_PARAMETERS;
    for (int i = 0; i < SCIP_PARAMETER_COUNT; i++)
      scip->parameters[i] = -1;
  } else if (scip->request[0] && !strncmp(line, scip->request, ECHOED_STEPS_LENGTH)) {
    scip->reading = SCIP_SCAN;
  } else {
    reject(scip, "it sends what was not asked for");
  }
}

static void read_status(struct scip *scip) {
  bool is_ready = !strncmp(scip->line, "00", 2);
  if (scip->reading == SCIP_STOPPED ||
      (scip->reading == SCIP_SCAN ? !strncmp(scip->line, "99", 2) : is_ready))
    return;
  scip->reading = SCIP_NONE;
  if (!is_ready)
    snprintf(scip->fault, sizeof scip->fault, "it answers with the error status %.2s", scip->line);
}

static void read_parameter(struct scip *scip) {
  static const char *const names[] = {"DMIN:", "DMAX:", "ARES:", "AMIN:", "AMAX:", "AFRT:"};
  for (int i = 0; i < SCIP_PARAMETER_COUNT; i++)
    if (!strncmp(scip->line, names[i], 5))
      scip->parameters[i] = strtol(scip->line + 5, NULL, 10);
}

// The stamp is four characters, and each distance three, which may straddle two lines.
static void read_numbers(struct scip *scip, int length) {
  bool is_stamp = scip->line_number == 2;
  for (int i = 0; i < length; i++) {
    unsigned bits = (uint8_t)scip->line[i] - 0x30u;
    if (bits > 0x3f || scip->character_count == 3 * scip->scan.count) {
      reject(scip, "its scans are damaged");
      return;
    }
    scip->value = (scip->value << 6 | bits) & 0xffffff;
    if (is_stamp) {
      scip->stamp = scip->value;
    } else if (++scip->character_count % 3 == 0) {
      long distance = scip->value & 0x3ffff;
      scip->scan.ranges[scip->character_count / 3 - 1] =
          distance < scip->nearest || distance >= scip->farthest ? NO_ECHO : distance / 1000.0f;
    }
  }
}

static void take_parameters(struct scip *scip) {
  const long *given = scip->parameters;
  long first = given[SCIP_AMIN], last = given[SCIP_AMAX], turn = given[SCIP_ARES];
  if (given[SCIP_DMIN] < 0 || given[SCIP_DMAX] <= given[SCIP_DMIN] || first < 0 || last <= first ||
      last > LAST_STEP || turn < last - first || turn > MOST_STEPS_IN_A_TURN ||
      given[SCIP_AFRT] < 0 || given[SCIP_AFRT] > MOST_STEPS_IN_A_TURN) {
    reject(scip, "its parameters are missing or impossible");
    return;
  }
  int cluster = (int)(last - first) / BEAM_LIMIT + 1;
  double step = 2 * M_PI / (double)turn;
  scip->nearest = given[SCIP_DMIN];
  scip->farthest = given[SCIP_DMAX];
  scip->scan.count = (int)(last - first) / cluster + 1;
  scip->scan.first = (float)(((double)(first - given[SCIP_AFRT]) + (cluster - 1) / 2.0) * step);
  scip->scan.step = (float)(cluster * step);
  scip->scan.spread = 1;
  snprintf(scip->request, sizeof scip->request, "MD%04ld%04ld%02d000\n", first, last, cluster);
}

static enum scip_answer end_answer(struct scip *scip) {
  if (scip->reading == SCIP_PARAMETERS)
    take_parameters(scip);
  if (scip->reading == SCIP_SCAN && scip->character_count != 3 * scip->scan.count)
    reject(scip, "its scans are cut short");
  enum scip_answer answer = scip->reading;
  scip->reading = SCIP_NONE;
  scip->line_number = 0;
  return answer;
}

static void read_line(struct scip *scip, int length) {
  scip->line[length] = 0;
  if (scip->line_number == 0)
    read_echo(scip);
  else if (scip->reading == SCIP_NONE)
    return;
  else if (!is_intact(scip->line, length))
    reject(scip, "its checksums are wrong");
  else if (scip->line_number == 1)
    read_status(scip);
  else if (scip->reading == SCIP_PARAMETERS)
    read_parameter(scip);
  else if (scip->reading == SCIP_SCAN)
    read_numbers(scip, length - 1);
  scip->line_number += scip->line_number < 3;
}

enum scip_answer scip_read(struct scip *scip, struct reader *input) {
  enum scip_answer answer = SCIP_NONE;
  size_t taken = 0;
  while (taken < input->size && answer == SCIP_NONE) {
    char byte = (char)input->data[taken++];
    int length = scip->length;
    if (byte == '\n') {
      scip->length = 0;
      if (length)
        read_line(scip, length);
      else
        answer = end_answer(scip);
    } else if (length + 1 < (int)sizeof scip->line) {
      scip->line[scip->length++] = byte;
    } else {
      reject(scip, "its lines have no end");
    }
  }
  reader_take(input, taken);
  return answer;
}
