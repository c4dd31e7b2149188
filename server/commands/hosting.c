#include "server/commands/hosting.h"

#include "server/commands/links.h"
#include "server/state/state_folder.h"

#include <sys/resource.h>
#include <unistd.h>

static bool choose_address(struct address *address, const struct options *options,
                           struct error *error) {
  if (options->lan && options->listen)
    return REFUSE(
        error, ERROR_BAD_VALUE,
        "give --lan or --listen, not both; --listen :PORT is every interface on another port");
  return address_parse(address, "--listen",
                       options->listen ? options->listen
                       : options->lan  ? ":8080"
                                       : "8080",
                       error);
}

// The usual soft limit of 1,024 would cap the audience. libwebsockets sizes a table by the limit.
static void allow_many_sockets(void) {
  enum { DESCRIPTOR_LIMIT = 65536 };
  struct rlimit limit;
  if (!getrlimit(RLIMIT_NOFILE, &limit)) {
    limit.rlim_cur = limit.rlim_max < DESCRIPTOR_LIMIT ? limit.rlim_max : DESCRIPTOR_LIMIT;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

enum exit_status hosting_open(struct hosting *hosting, const struct options *options,
                              bool own_tokens, struct error *error) {
  *hosting = (struct hosting){options, .tokens.viewers_need_one = options->private_stream,
                              .version = pages_version()};
  if (!choose_address(&hosting->address, options, error))
    return EXIT_USAGE;
  if (!options->certificate != !options->key) {
    error_set(error, ERROR_MISSING_FIELD, "--tls-cert and --tls-key go together");
    return EXIT_USAGE;
  }
  if (options->certificate && !tls_files_check(options->certificate, options->key, error))
    return EXIT_FAILED;
  if (own_tokens && (!state_folder_open(hosting->state_folder, options->state, error) ||
                     !tokens_load(&hosting->tokens, hosting->state_folder, error)))
    return EXIT_FAILED;
  struct trust_list trusted = {0};
  if (own_tokens && !trust_list_load(&trusted, hosting->state_folder, error))
    return EXIT_FAILED;
  hosting->listener = address_bind(&hosting->address, SOCK_STREAM, "--listen", error);
  if (hosting->listener < 0) {
    trust_list_free(&trusted);
    return EXIT_FAILED;
  }
  allow_many_sockets();
  uv_loop_init(&hosting->loop);
  hub_start(&hosting->hub, &hosting->loop, &hosting->tokens, hosting->version.text);
  hosting->hub.trusted = trusted;
  if (options->client_limit)
    hosting->hub.client_limit = options->client_limit;
  return EXIT_DONE;
}

static void on_signal(uv_signal_t *signal, int number) {
  (void)number;
  uv_stop(signal->loop);
}

bool hosting_run(struct hosting *hosting, struct source *source, uint64_t patience,
                 struct error *error) {
  const struct options *options = hosting->options;
  struct web_settings settings = {{hosting->address.host, options->hosts, options->origins},
                                  options->certificate,
                                  options->key,
                                  options->address_limit};
  hosting->hub.source = source;
  hosting->serving = true;
  if (!web_server_start(&hosting->web, &hosting->hub, hosting->listener, hosting->endpoint,
                        settings, error))
    return false;
  // Whoever reads the link may ask at once, and should find the show running.
  for (uint64_t until = uv_now(&hosting->loop) + 2000;
       !hosting->hub.latest && uv_now(&hosting->loop) < until;)
    uv_run(&hosting->loop, UV_RUN_ONCE);
  for (int i = 0; i < 2; i++) {
    uv_signal_init(&hosting->loop, &hosting->signals[i]);
    uv_signal_start(&hosting->signals[i], on_signal, i ? SIGTERM : SIGINT);
  }
  watchdog_start(&hosting->watchdog, &hosting->hub, patience);
  links_print(hosting);
  uv_run(&hosting->loop, UV_RUN_DEFAULT);
  watchdog_stop(&hosting->watchdog);
  for (int i = 0; i < 2; i++)
    uv_close((uv_handle_t *)&hosting->signals[i], NULL); // a second signal now ends the program
  return true;
}

void hosting_close(struct hosting *hosting) {
  hub_stop(&hosting->hub);
  if (hosting->serving)
    web_server_stop(&hosting->web);
  else
    close(hosting->listener);
  uv_run(&hosting->loop, UV_RUN_DEFAULT);
  if (hosting->serving)
    web_server_free(&hosting->web);
  hub_free(&hosting->hub);
  uv_loop_close(&hosting->loop);
}
