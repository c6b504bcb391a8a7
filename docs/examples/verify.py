import os, sys, jwt

token = sys.argv[1]
keys = jwt.PyJWKClient(os.environ["GATEHOUSE_URL"] + "/.well-known/jwks.json")
claims = jwt.decode(
    token,
    keys.get_signing_key_from_jwt(token).key,
    algorithms=["RS256", "ES256", "EdDSA"],
    issuer=os.environ["JWT_ISSUER"],
    audience="gatehouse",
)
print(claims["sub"])
