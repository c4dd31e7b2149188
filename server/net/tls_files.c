// libwebsockets only says that it failed, so the files are tried here first.
#include "server/net/web_server.h"

#include <errno.h>
#include <openssl/ssl.h>
#include <string.h>
#include <unistd.h>

static bool is_readable(const char *flag, const char *path, struct error *error) {
  return !access(path, R_OK) ||
         REFUSE(error, ERROR_NOT_FOUND, "%s %s: %s", flag, path, strerror(errno));
}

bool tls_files_check(const char *certificate, const char *key, struct error *error) {
  if (!is_readable("--tls-cert", certificate, error) || !is_readable("--tls-key", key, error))
    return false;
  SSL_CTX *trial = SSL_CTX_new(TLS_server_method());
  SSL_CTX_set_default_passwd_cb_userdata(trial, ""); // or it would ask at the terminal
  bool ok =
      (SSL_CTX_use_certificate_chain_file(trial, certificate) == 1 ||
       REFUSE(error, ERROR_BAD_FILE, "--tls-cert %s: this is not a usable certificate in PEM form",
              certificate)) &&
      ((SSL_CTX_use_PrivateKey_file(trial, key, SSL_FILETYPE_PEM) == 1 &&
        SSL_CTX_check_private_key(trial) == 1) ||
       REFUSE(error, ERROR_BAD_FILE,
              "--tls-key %s: this is not the certificate's key in PEM form, without a passphrase",
              key));
  SSL_CTX_free(trial);
  return ok;
}
