#pragma once

// Each role may do all that the ones before it may.
enum role { ROLE_NONE, ROLE_VIEWER, ROLE_GUEST, ROLE_OPERATOR };

static inline const char *role_name(enum role role) {
  static const char *const names[] = {"none", "viewer", "guest", "operator"};
  return names[role];
}
