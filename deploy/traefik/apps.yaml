# Puts sign-in in front of two apps. Load this file with Traefik's file provider, and start Gatehouse
# with the settings in ../proxied-apps.env. It expects an entry point named websecure.
#
# UNTRIED: it is written from the documentation of Traefik 3, and no test runs it.
# Traefik cannot take one cookie out of a request, so an app sees its own Gatehouse cookie, which
# opens no other app.

http:
  routers:
    gatehouse:
      rule: Host(`auth.example.com`)
      entryPoints: [websecure]
      tls: {}
      service: gatehouse
    wiki:
      rule: Host(`wiki.example.org`)
      entryPoints: [websecure]
      tls: {}
      middlewares: [signed-in, clean-up]
      service: wiki
    stats:
      rule: Host(`stats.example.net`)
      entryPoints: [websecure]
      tls: {}
      middlewares: [admin-or-analyst, clean-up]
      service: stats

  middlewares:
    signed-in:
      forwardAuth:
        address: http://127.0.0.1:8080/forward-auth
        trustForwardHeader: false
        # The visitor's headers that match are dropped, and then Gatehouse's are copied. Many apps
        # read Remote_User as Remote-User.
        authResponseHeadersRegex: (?i)^(remote[-_]|x[-_]auth[-_](subject|user[-_]id|roles|via)$)
    admin-or-analyst:
      forwardAuth:
        address: http://127.0.0.1:8080/forward-auth/admin,analyst
        trustForwardHeader: false
        authResponseHeadersRegex: (?i)^(remote[-_]|x[-_]auth[-_](subject|user[-_]id|roles|via)$)
    # A script's token would open Gatehouse and the other apps. Leave this out for an app that needs
    # an Authorization header of its own.
    clean-up:
      headers:
        customRequestHeaders:
          Authorization: ""

  services:
    gatehouse:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:8080" }]
    wiki:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:3000" }]
    stats:
      loadBalancer:
        servers: [{ url: "http://127.0.0.1:3001" }]
