// What `check` does with each kind of file. Each adds what it finds to `result`.
#pragma once

#include "protocol/support/json.h"

bool check_model(const char *path, cJSON *result, struct error *error);
bool check_terrain(const char *path, cJSON *result, struct error *error);

struct simulation_type;
struct user_code;

bool is_shader_file(const char *path);
bool check_shader(const char *path, cJSON *result, struct error *error);

// Compiles it, on a device that is opened the first time.
bool check_code(const struct simulation_type *type, const struct user_code *code,
                struct error *error);

bool is_show_file(const char *path);
bool check_show(const char *path, cJSON *result, struct error *error);
