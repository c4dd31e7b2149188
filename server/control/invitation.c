// The guests' link and its QR code, for the operator's page and for a wall.
#include "server/commands/links.h"
#include "server/control/desk.h"
#include "server/control/qr_code.h"
#include "server/hub/admission.h"

#include <string.h>

enum { BASE_LIMIT = 300 };

// It holds the guest token, so it is neither recorded nor passed on.
static cJSON *secret_notice(const char *type, const char *audience, const char *projector,
                            const char *link) {
  cJSON *notice = json_message(type);
  cJSON_AddStringToObject(notice, "for", audience);
  cJSON_AddTrueToObject(notice, "local");
  cJSON_AddStringToObject(notice, "projector", projector);
  cJSON_AddItemToObject(notice, "code", link ? qr_code_rows(link) : cJSON_CreateNull());
  return notice;
}

static struct bytes link_to(const struct desk *desk, const char *page, const char *token) {
  const char *base = json_text(json_get(desk->memory.own, "invitation"), "base", "");
  struct bytes link = {0};
  if (!base[0])
    links_append_base(desk->hosting, &link);
  bytes_print(&link, "%s%s", base, page);
  links_append_token(token, &link);
  return link;
}

void desk_tell_invitation(struct desk *desk) {
  const struct tokens *tokens = &desk->hosting->tokens;
  const char *projector = json_text(json_get(desk->memory.own, "invitation"), "projector", "");
  struct bytes link = link_to(desk, "control", tokens->guest),
               projector_link = link_to(desk, "projector", tokens->projector);
  cJSON *invitation = secret_notice("invitation", "operators", projector, (char *)link.data);
  cJSON_AddStringToObject(invitation, "link", (char *)link.data);
  cJSON_AddStringToObject(invitation, "projector_link", (char *)projector_link.data);
  feed_notice(&desk->hosting->hub.feed, invitation);
  feed_notice(&desk->hosting->hub.feed, secret_notice("poster", "projectors", projector,
                                                      projector[0] ? (char *)link.data : NULL));
  bytes_free(&link);
  bytes_free(&projector_link);
}

bool desk_invite(struct desk *desk, const cJSON *message, struct error *error) {
  const char *base = json_text(message, "base", NULL),
             *projector = json_text(message, "projector", NULL);
  size_t length = base ? strlen(base) : 0;
  if (length && (length > BASE_LIMIT || base[length - 1] != '/' ||
                 (strncmp(base, "http://", 7) != 0 && strncmp(base, "https://", 8) != 0)))
    return REFUSE(
        error, ERROR_BAD_VALUE,
        "invite.base: expected an address of up to %d bytes, such as https://example.org/show/",
        BASE_LIMIT);
  if (projector && projector[0] && !room_find_projector(&desk->live.director.show.room, projector))
    return REFUSE(error, ERROR_UNKNOWN_NAME,
                  "invite.projector: the room has no projector \"%.80s\"", projector);
  cJSON *stored = json_branch(desk->memory.own, "invitation");
  if (base)
    json_put(stored, "base", cJSON_CreateString(base));
  if (projector)
    json_put(stored, "projector", cJSON_CreateString(projector));
  desk->unsaved = true;
  desk_tell_invitation(desk);
  return true;
}

bool desk_replace_guest_token(struct desk *desk, const cJSON *message, struct error *error) {
  (void)message;
  struct hosting *hosting = desk->hosting;
  if (!tokens_replace_guest(&hosting->tokens, hosting->state_folder, error))
    return false;
  hub_dismiss(&hosting->hub, ROLE_GUEST);
  desk_tell_invitation(desk);
  return true;
}
