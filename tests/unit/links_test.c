#include "server/host/links.h"
#include "tests/support/testing.h"

TEST(the_first_link_is_the_guests_if_any_listener_is_beyond_loopback) {
  static const struct {
    struct address plain, secure; // with no port there is no HTTPS
    const char *token;
  } cases[] = {
      {{"127.0.0.1"}, {""}, "operator"},
      {{"localhost"}, {"::1", 8443}, "operator"},
      {{"127.0.0.1"}, {"0.0.0.0", 8443}, "guest"},
      {{"127.0.0.1"}, {"", 8443}, "guest"},
      {{"192.0.2.1"}, {"127.0.0.1", 8443}, "guest"},
      {{"127.gallery.example"}, {""}, "guest"},
  };
  static const struct options options = {.certificate = "gallery.pem"};
  static struct host host = {&options, .tokens = {.guest = "guest", .operator_token = "operator"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    host.address = cases[i].plain;
    host.https.address = cases[i].secure;
    host.https.listener = cases[i].secure.port != 0;
    assert_string_equal(links_first_token(&host), cases[i].token);
  }
}
