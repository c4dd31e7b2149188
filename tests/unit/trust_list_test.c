#include "server/show/state/trust_list.h"
#include "tests/support/testing.h"

TEST(an_address_is_trusted_only_under_the_name_that_it_had) {
  struct trust_list list = {0};
  struct error error;
  struct projector_identity kiosk = {"first key", "left", "192.0.2.21"};
  assert_true(trust_list_set(&list, kiosk, true, &error));
  assert_true(trust_list_has(&list, (struct projector_identity){"new key", "left", "192.0.2.21"}));
  assert_true(trust_list_has(&list, (struct projector_identity){"first key", "back", ""}));
  assert_false(trust_list_has(&list, (struct projector_identity){"", "back", "192.0.2.21"}));
  assert_false(trust_list_has(&list, (struct projector_identity){"", "left", "192.0.2.22"}));
  assert_false(trust_list_has(&list, (struct projector_identity){"", "left", ""}));
  assert_true(trust_list_set(&list, kiosk, false, &error));
  assert_false(trust_list_has(&list, kiosk));
  trust_list_free(&list);
}
