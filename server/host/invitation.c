// The guests' link and its QR code, for the operator's page and for a wall.
#include "server/host/links.h"
#include "server/host/qr_code.h"
#include "server/host/show_host.h"
#include "server/stream/hub/admission.h"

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

static struct bytes link_to(const struct show_host *show_host, const char *page,
                            const char *token) {
  const char *base = json_text(json_get(show_host->saved.own, "invitation"), "base", "");
  struct bytes link = {0};
  links_append_base(show_host->host, base, &link);
  bytes_print(&link, "%s", page);
  links_append_token(token, &link);
  return link;
}

void show_host_tell_invitation(struct show_host *show_host) {
  const struct tokens *tokens = &show_host->host->tokens;
  const char *projector = json_text(json_get(show_host->saved.own, "invitation"), "projector", "");
  struct bytes link = link_to(show_host, "control", tokens->guest),
               projector_link = link_to(show_host, "projector", tokens->projector);
  cJSON *invitation = secret_notice("invitation", "operators", projector, (char *)link.data);
  cJSON_AddStringToObject(invitation, "link", (char *)link.data);
  cJSON_AddStringToObject(invitation, "projector_link", (char *)projector_link.data);
  feed_notice(&show_host->host->hub.feed, invitation);
  feed_notice(&show_host->host->hub.feed, secret_notice("poster", "projectors", projector,
                                                        projector[0] ? (char *)link.data : NULL));
  bytes_free(&link);
  bytes_free(&projector_link);
}

bool show_host_invite(struct show_host *show_host, const char *base, const char *projector,
                      struct error *error) {
  size_t length = base ? strlen(base) : 0;
  if (length && (length > BASE_LIMIT || base[length - 1] != '/' ||
                 (strncmp(base, "http://", 7) != 0 && strncmp(base, "https://", 8) != 0)))
    return REFUSE(
        error, ERROR_BAD_VALUE,
        "invite.base: expected an address of up to %d bytes, such as https://example.org/show/",
        BASE_LIMIT);
  if (projector && projector[0] &&
      !calibration_check_projector(&show_host->calibration, projector, error))
    return REFUSE_IN(error, "invite.projector");
  cJSON *stored = json_branch(show_host->saved.own, "invitation");
  if (base)
    json_put(stored, "base", cJSON_CreateString(base));
  if (projector)
    json_put(stored, "projector", cJSON_CreateString(projector));
  show_host->unsaved = true;
  show_host_tell_invitation(show_host);
  return true;
}

bool show_host_replace_guest_token(struct show_host *show_host, struct error *error) {
  struct host *host = show_host->host;
  if (!tokens_replace_guest(&host->tokens, host->state_folder, error))
    return false;
  hub_dismiss(&host->hub, ROLE_GUEST);
  show_host_tell_invitation(show_host);
  return true;
}
