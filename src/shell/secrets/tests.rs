use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

#[test]
fn secrets_are_masked_wherever_they_are_usually_given() {
    for (line, masked) in [
        ("TOKEN=s3cret; curl --token $TOKEN x", "TOKEN=***; curl --token $TOKEN x"),
        ("export AWS_SECRET_ACCESS_KEY='a b&c' A=1", "export AWS_SECRET_ACCESS_KEY=*** A=1"),
        ("PGPASSWORD=x psql; MYSQL_PWD=y mysql", "PGPASSWORD=*** psql; MYSQL_PWD=*** mysql"),
        ("set -gx GH_TOKEN abc; ls", "set -gx GH_TOKEN ***; ls"),
        ("$env.API_KEY = 'abc'", "$env.API_KEY = ***"),
        (
            "aws configure set aws_secret_access_key abc",
            "aws configure set aws_secret_access_key ***",
        ),
        (
            "x --password=a --api-key b --client-secret 'c d' e",
            "x --password=*** --api-key *** --client-secret *** e",
        ),
        ("x -password a --accessToken b", "x -password *** --accessToken ***"),
        ("x --token \\\n  abc", "x --token \\\n  ***"),
        ("sudo mysql -uroot -phunter2 shop", "sudo mysql -uroot -p*** shop"),
        ("sshpass -p pw ssh db", "sshpass -p *** ssh db"),
        ("docker login -u me -p pw hub", "docker login -u me -p *** hub"),
        ("redis-cli -a pw ping", "redis-cli -a *** ping"),
        ("curl -su me:pw x; curl --user 'me:p w' x", "curl -su me:*** x; curl --user 'me:***' x"),
        ("psql postgres://me:p@ss@db/shop", "psql postgres://me:***@db/shop"),
        ("git clone https://ghp_0123456789abcdefghij@host/a", "git clone https://***@host/a"),
        (
            "curl 'https://h/a?key=k&x=1&access_token=t'",
            "curl 'https://h/a?key=***&x=1&access_token=***'",
        ),
        ("curl -H 'Authorization: Bearer abc' x", "curl -H 'Authorization: Bearer ***' x"),
        ("curl -H\"authorization: abc\" x", "curl -H\"authorization: ***\" x"),
        (
            "curl --header='Authorization: Basic abc' x",
            "curl --header='Authorization: Basic ***' x",
        ),
        (
            "curl -H 'X-Api-Key: a b' -H PRIVATE-TOKEN:c",
            "curl -H 'X-Api-Key: ***' -H PRIVATE-TOKEN:***",
        ),
        ("ssh a \"curl -H 'Token: abc' x\"", "ssh a \"curl -H 'Token: ***' x\""),
        ("http :80 Authorization:'Bearer abc'", "http :80 Authorization:***"),
        (
            r#"curl -d '{"user": "me", "password": "a b"}'"#,
            r#"curl -d '{"user": "me", "password": "***"}'"#,
        ),
        ("helm install --set db.password=abc x", "helm install --set db.password=*** x"),
        (
            "kubectl create secret generic a --from-literal=token=abc",
            "kubectl create secret generic a --from-literal=token=***",
        ),
        ("psql 'host=db password=abc user=me'", "psql 'host=db password=*** user=me'"),
        ("ssh db \"sh -c 'mysql -pabc'\"", "ssh db \"sh -c 'mysql -p***'\""),
        ("echo $(vault login --token abc)", "echo $(vault login --token ***)"),
        ("x --token 'never closed", "x --token ***"),
    ] {
        assert_eq!(Secrets::default().mask(line), masked);
    }
}

#[test]
fn everyday_lines_stay_as_they_are() {
    let mut secrets = Secrets::default();
    for (name, value) in [("PWD", "/usr"), ("SSH_AUTH_SOCK", "/tmp"), ("USE_TOKEN", "1")] {
        secrets.learn(name, value);
    }
    for line in [
        "make && make test; ls /usr /tmp | head -1",
        "mkdir -p a; ssh -p 22 db; docker run -p 80:80 web; mysql -p shop",
        "sort --key 2 --key=3 tokens.txt",
        "kubectl get secret db -o yaml",
        "docker login --password-stdin hub; x --token-file a --no-password b",
        "curl -H \"Authorization: Bearer $TOKEN\" --token \"${TOKEN}\" http://me@host:80/a:b@c",
        "git commit -m 'Check the token' --author=me; ssh://git@host/a",
        "TOKEN=$(pass show a) KEYBOARD=us monkey=1 x",
        "git commit -m 'auth: ask twice'",
        "docker pull auth:latest; scp key:a .",
    ] {
        assert_eq!(secrets.mask(line), line);
    }
}

#[test]
fn a_known_value_is_masked_wherever_it_stands() {
    let mut secrets = Secrets::default();
    secrets.learn("STRIPE_KEY", "sk_live");
    secrets.learn_from("db_pass='a b'; set -x TOKEN xy; OTHER=plain");
    let masked = secrets.mask("send xsk_livex 'a b' xy xyz plain");
    assert_eq!(masked, "send x***x '***' *** xyz plain");
}

#[test]
fn any_text_is_masked_without_a_panic_and_a_token_never_shows() {
    let pieces = [
        "'",
        "\"",
        "\\",
        " ",
        "=",
        ":",
        "://",
        "@",
        "é",
        "&",
        "(",
        "$",
        "-",
        "token",
        "mysql",
        "-p",
        "curl",
        "-u",
        "set",
        "Authorization",
        "\n",
    ];
    let text = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..14);
    seeded(3000, text.prop_map(|pieces| pieces.concat()), |text| {
        let mut secrets = Secrets::default();
        secrets.learn_from(&text);
        let masked = secrets.mask(&format!("x --token s3cret {text}"));
        prop_assert!(!masked.contains("s3cret"), "{masked}");
        Ok(())
    });
}
