#include "server/show/state/certificate.h"

#include "protocol/support/memory.h"
#include "server/show/state/state_folder.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <string.h>
#include <unistd.h>

// Apple's devices refuse a server's certificate that lasts more than 825 days.
enum { SERVER_DAYS = 820, RENEWAL_DAYS = 365, AUTHORITY_DAYS = 40 * 365, DAY_SECONDS = 86400 };

// The authority can vouch for these alone, so that its key is of no use against any public site.
static const char *const private_networks[][2] = {
    {"127.0.0.0", "255.0.0.0"},     {"10.0.0.0", "255.0.0.0"},      {"172.16.0.0", "255.240.0.0"},
    {"192.168.0.0", "255.255.0.0"}, {"169.254.0.0", "255.255.0.0"}, {"100.64.0.0", "255.192.0.0"}};

struct credential {
  X509 *certificate;
  EVP_PKEY *key;
};

static void credential_free(struct credential *credential) {
  X509_free(credential->certificate);
  EVP_PKEY_free(credential->key);
  *credential = (struct credential){0};
}

// Empty if there is no such file. One that cannot be used is set aside.
static struct credential credential_read(const char *path) {
  struct credential credential = {0};
  struct bytes text = {0};
  struct error error;
  if (file_read(path, 100000, &text, &error)) {
    BIO *pem = BIO_new_mem_buf(text.size ? (void *)text.data : "", (int)text.size);
    credential.certificate = PEM_read_bio_X509(pem, NULL, NULL, "");
    credential.key = PEM_read_bio_PrivateKey(pem, NULL, NULL, "");
    BIO_free(pem);
    error_set(&error, ERROR_BAD_FILE, "%s: it is not a certificate followed by its key", path);
  }
  bytes_free(&text);
  if (credential.certificate && credential.key &&
      X509_check_private_key(credential.certificate, credential.key) == 1)
    return credential;
  if (error.code != ERROR_NOT_FOUND)
    state_file_set_aside(path, &error);
  credential_free(&credential);
  return credential;
}

static void append_pem(X509 *certificate, EVP_PKEY *key, struct bytes *out) {
  BIO *pem = BIO_new(BIO_s_mem());
  PEM_write_bio_X509(pem, certificate);
  if (key)
    PEM_write_bio_PrivateKey(pem, key, NULL, NULL, 0, NULL, NULL);
  char *text;
  long size = BIO_get_mem_data(pem, &text);
  bytes_append(out, text, (size_t)size);
  BIO_free(pem);
}

struct extension {
  int id;
  const char *value;
};

// With no issuer it signs itself. It is valid from yesterday, for tablets whose clocks are behind.
static bool issue(struct credential *made, const char *path, const char *name, int days,
                  const struct extension *extensions, const struct credential *issuer,
                  struct error *error) {
  X509 *certificate = made->certificate = X509_new();
  made->key = EVP_EC_gen("P-256");
  issuer = issuer ? issuer : made;
  uint64_t serial;
  bool ok = certificate && made->key && !getentropy(&serial, sizeof serial) &&
            X509_set_version(certificate, X509_VERSION_3) &&
            ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial >> 1 | 1) &&
            X509_time_adj_ex(X509_getm_notBefore(certificate), -1, 0, NULL) &&
            X509_time_adj_ex(X509_getm_notAfter(certificate), days, 0, NULL) &&
            X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_UTF8,
                                       (const unsigned char *)name, -1, -1, 0) &&
            X509_set_issuer_name(certificate, X509_get_subject_name(issuer->certificate)) &&
            X509_set_pubkey(certificate, made->key);
  X509V3_CTX context;
  X509V3_set_ctx(&context, issuer->certificate, certificate, NULL, NULL, 0);
  for (; ok && extensions->value; extensions++) {
    X509_EXTENSION *extension =
        X509V3_EXT_conf_nid(NULL, &context, extensions->id, extensions->value);
    ok = extension && X509_add_ext(certificate, extension, -1);
    X509_EXTENSION_free(extension);
  }
  if (!ok || !X509_sign(certificate, issuer->key, EVP_sha256()))
    return REFUSE(error, ERROR_SYSTEM, "%s: OpenSSL cannot make a certificate", path);
  struct bytes text = {0};
  append_pem(certificate, made->key, &text);
  ok = file_write_atomically(path, text.data, text.size, error);
  bytes_free(&text);
  return ok;
}

struct machine_name {
  char text[32];
};

// As far as it can stand in a certificate.
static struct machine_name machine_name(void) {
  char whole[256] = "";
  gethostname(whole, sizeof whole - 1);
  size_t length = strspn(whole, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-");
  struct machine_name name = {"fieldcast"};
  if (length)
    snprintf(name.text, sizeof name.text, "%.*s", (int)length, whole);
  return name;
}

static bool issue_authority(struct credential *made, const char *path, struct error *error) {
  struct bytes limits = {0};
  bytes_print(&limits, "critical,permitted;DNS:localhost,permitted;DNS:local");
  for (size_t i = 0; i < COUNT_OF(private_networks); i++)
    bytes_print(&limits, ",permitted;IP:%s/%s", private_networks[i][0], private_networks[i][1]);
  const struct extension extensions[] = {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                                         {NID_key_usage, "critical,keyCertSign"},
                                         {NID_subject_key_identifier, "hash"},
                                         {NID_name_constraints, (char *)limits.data},
                                         {0}};
  char name[64];
  snprintf(name, sizeof name, "Fieldcast on %s", machine_name().text);
  bool ok = issue(made, path, name, AUTHORITY_DAYS, extensions, NULL, error);
  bytes_free(&limits);
  return ok;
}

static bool is_private(struct in_addr address) {
  for (size_t i = 0; i < COUNT_OF(private_networks); i++)
    if ((address.s_addr & inet_addr(private_networks[i][1])) == inet_addr(private_networks[i][0]))
      return true;
  return false;
}

// Appends this machine's names, and returns whether the certificate, which may be NULL, has them
// all.
static bool list_names(X509 *certificate, struct bytes *names) {
  char text[64];
  snprintf(text, sizeof text, "%s.local", machine_name().text);
  bytes_print(names, "DNS:localhost,DNS:%s", text);
  bool has_all = certificate && X509_check_host(certificate, text, 0, 0, NULL) == 1;
  struct ifaddrs *interfaces = NULL;
  getifaddrs(&interfaces);
  for (const struct ifaddrs *at = interfaces; at; at = at->ifa_next) {
    const struct sockaddr_in *four = (const struct sockaddr_in *)at->ifa_addr;
    if (!four || four->sin_family != AF_INET || !is_private(four->sin_addr))
      continue;
    bytes_print(names, ",IP:%s", inet_ntop(AF_INET, &four->sin_addr, text, sizeof text));
    has_all = has_all && X509_check_ip_asc(certificate, text, 0) == 1;
  }
  freeifaddrs(interfaces);
  return has_all;
}

static bool lasts(X509 *certificate) {
  time_t renewal = time(NULL) + (time_t)RENEWAL_DAYS * DAY_SECONDS;
  return X509_cmp_current_time(X509_get0_notBefore(certificate)) < 0 &&
         X509_cmp_time(X509_get0_notAfter(certificate), &renewal) > 0;
}

static bool keep_or_issue(const char *path, const struct credential *authority,
                          struct error *error) {
  struct credential server = credential_read(path);
  struct bytes names = {0};
  bool ok = list_names(server.certificate, &names) && lasts(server.certificate) &&
            X509_verify(server.certificate, authority->key) == 1;
  if (!ok) {
    const struct extension extensions[] = {{NID_basic_constraints, "critical,CA:FALSE"},
                                           {NID_key_usage, "critical,digitalSignature"},
                                           {NID_ext_key_usage, "serverAuth"},
                                           {NID_authority_key_identifier, "keyid"},
                                           {NID_subject_alt_name, (char *)names.data},
                                           {0}};
    credential_free(&server);
    ok = issue(&server, path, "Fieldcast server", SERVER_DAYS, extensions, authority, error);
  }
  credential_free(&server);
  bytes_free(&names);
  return ok;
}

bool own_certificate_load(struct own_certificate *own, const char *state_folder,
                          struct error *error) {
  *own = (struct own_certificate){0};
  char authority_path[PATH_CAPACITY];
  if (!path_format(authority_path, error, "%s/https-authority.pem", state_folder) ||
      !path_format(own->path, error, "%s/https-server.pem", state_folder))
    return false;
  struct credential authority = credential_read(authority_path);
  bool ok = (authority.key || issue_authority(&authority, authority_path, error)) &&
            keep_or_issue(own->path, &authority, error);
  if (ok)
    append_pem(authority.certificate, NULL, &own->authority);
  credential_free(&authority);
  ERR_clear_error(); // or a later handshake would take them for its own
  return ok;
}

void own_certificate_free(struct own_certificate *own) {
  bytes_free(&own->authority);
}
