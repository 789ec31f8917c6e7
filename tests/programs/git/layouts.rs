//! The bar beside `git status`, in the layouts that git itself makes.

use super::{LINE, home};
use crate::support::Home;

/// `conflicts` gives the branch `side` two commits, of which the first conflicts with `main`.
/// `sub` adds a submodule. `old` makes files differ from the index in nothing but their times.
const PRELUDE: &str = r#"
commit() { echo "$2" >"$1"; git add "$1"; git commit -qm "$1 $2"; }
conflicts() { git switch -qc side; commit a side; commit b side; git switch -q main; commit a main; }
resolve() { echo both >a; git commit -qa --no-edit; }
sub() { git clone -q ~/repo ~/origin; git submodule -q add ~/origin "$@"; git commit -qm sub; }
old() { touch -d 2001-01-01 "$@"; }
export GIT_EDITOR=true
cd repo
"#;

/// What git says in the shell's directory, as the bar would word it.
fn by_git(long: &str, short: &str) -> String {
    let field = |name: &str| short.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("");
    let branch = match field("# branch.head ") {
        "(detached)" => &field("# branch.oid ")[..7],
        name => name,
    };
    let states = [
        ("rebase in progress", "rebase"),
        ("an am session", "am"),
        ("merge --abort", "merge"),
        ("still merging", "merge"),
        ("herry-pick", "cherry-pick"),
        ("revert --abort", "revert"),
        ("bisecting", "bisect"),
    ];
    let state = states.iter().find(|(sign, _)| long.contains(sign)).map_or("", |(_, word)| word);
    let changes = short.lines().filter(|line| !line.starts_with('#')).count().to_string();
    let (ahead, behind) = field("# branch.ab +").split_once(" -").unwrap_or_default();
    let counts = [&changes, ahead, behind].map(|count| if count == "0" { "" } else { count });
    format!("{branch}|{state}|{}", counts.join("|"))
}

/// What the bar and then git say after a script. git has no say where it refuses to give a status.
fn verdicts(home: &Home, script: &str) -> (String, Option<String>) {
    let ask = "ripbar config preview ~/line.toml; echo @@
        git status 2>/dev/null && echo @@ && git status --porcelain=v2 --branch";
    home.write("line.toml", LINE.replace("{cwd}|", ""));
    let said = home.run(&format!("{PRELUDE} {{ {script}\n}} >&2\n{ask}"));
    let parts: Vec<&str> = said.stdout.split("@@\n").collect();
    (parts[0].trim().into(), parts.get(2).map(|short| by_git(parts[1], short)))
}

/// Each row is checked against git too, so that a script which has not made its layout fails.
#[track_caller]
fn agree(make_home: fn() -> Home, cases: &[(&str, &str)]) {
    let wrong = |&(script, row): &(&str, &str)| {
        let found = verdicts(&make_home(), script);
        (found != (row.into(), Some(row.into()))).then(|| format!("{script}\n  {row}: {found:?}\n"))
    };
    let report: String = cases.iter().filter_map(wrong).collect();
    assert!(report.is_empty(), "{report}");
}

/// Commits have the same hashes every time.
fn with_fixed_dates(mut home: Home) -> Home {
    let date = "2020-01-01T00:00:00Z";
    home.env.extend(["GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"].map(|name| (name, date.into())));
    super::with_repository(home)
}

fn dated() -> Home {
    with_fixed_dates(Home::new())
}

fn with_reftable() -> Home {
    let mut home = Home::new();
    // `.ci/install-git` puts one there if the machine's own is too old.
    let newer = concat!(env!("CARGO_MANIFEST_DIR"), "/target/git/bin");
    home.env.push(("PATH", format!("{newer}:{}", home.run("echo $PATH").ok().trim())));
    home.env.push(("GIT_DEFAULT_REF_FORMAT", "reftable".into()));
    let home = with_fixed_dates(home);
    assert!(home.path("repo/.git/reftable").is_dir(), "this git is older than 2.45");
    home
}

const HEADS_AND_OPERATIONS: &[(&str, &str)] = &[
    ("git init -q ../new; cd ../new; touch x", "main||1||"),
    ("git switch -q --orphan fresh", "fresh||||"),
    ("git switch -q --detach", "5854f2d||||"),
    (
        "git symbolic-ref refs/heads/old refs/heads/main; git symbolic-ref HEAD refs/heads/old",
        "main||||",
    ),
    ("conflicts; git merge side", "main|merge|2||"),
    ("conflicts; git merge --squash side", "main||2||"),
    ("conflicts; git cherry-pick side~", "main|cherry-pick|1||"),
    ("conflicts; git cherry-pick side~; resolve", "main||||"),
    ("conflicts; git cherry-pick side~ side; resolve", "main|cherry-pick|||"),
    ("conflicts; git cherry-pick side~ side; resolve; git cherry-pick --continue", "main||||"),
    ("commit a 2; commit a 3; git revert HEAD~", "main|revert|1||"),
    ("commit b 2; commit a 2; commit a 3; git revert HEAD~ HEAD~2; resolve", "main|revert|||"),
    ("conflicts; git format-patch -1 --stdout side~ | git am", "main|am|||"),
    ("conflicts; git rebase main side", "a075275|rebase|1||"),
    ("conflicts; git rebase --apply main side", "a075275|rebase|1||"),
    ("conflicts; git bisect start; git cherry-pick side~", "main|cherry-pick|1||"),
    ("git bisect start", "main|bisect|||"),
    (
        "conflicts; git worktree add -q ../w side; cd ../w; git cherry-pick main",
        "side|cherry-pick|1||",
    ),
    ("conflicts; git worktree add -q ../w side; git -C ../w cherry-pick main", "main||||"),
    ("git init -q --object-format=sha256 ../new; cd ../new; commit a 1; touch x", "main||1||"),
    ("conflicts; git branch -qu side", "main|||1|2"),
];

#[test]
#[ignore = "needs git"]
fn heads_and_operations() {
    agree(dated, HEADS_AND_OPERATIONS);
    agree(dated, &[("git -c core.preferSymlinkRefs=true switch -qc linked", "linked||||")]);
}

#[test]
#[ignore = "needs git 2.45"]
fn heads_and_operations_in_reftables() {
    agree(with_reftable, HEADS_AND_OPERATIONS);
    let many = "for n in $(seq 900); do echo create refs/heads/b$n HEAD; done | git update-ref --stdin
        git symbolic-ref refs/heads/z refs/heads/main; git symbolic-ref HEAD refs/heads/z; git pack-refs";
    agree(with_reftable, &[(many, "main||||")]);
}

#[test]
#[ignore = "needs git"]
fn work_trees_and_variables() {
    agree(
        home,
        &[
            (
                "git clone -q --bare . ../p/.git; cd ../p; git worktree add -q w; cd w; rm a",
                "w||1||",
            ),
            ("git init -q --separate-git-dir ../apart; mkdir d; cd d; rm ../a", "main||1||"),
            ("mkdir ../far; git config core.worktree ../../far", "main||2||"),
            ("mkdir '../a #'; git config core.worktree ~/'a #'; cd .git/refs", "main||2||"),
            ("sub; rm origin/a; cd .git/modules/origin", "main||1||"),
            ("git config core.worktree $PWD; git worktree add -q ../w; cd ../w; rm a", "w||1||"),
            ("mkdir d e; commit d/x 1; commit e/x 1; git sparse-checkout set d; rm a", "main||1||"),
            (
                "mkdir d e; commit d/x 1; commit e/x 1; git clone -q --bare . ../p/.git; cd ../p
                git worktree add -q w; cd w; git sparse-checkout set --sparse-index d; rm d/x",
                "w||1||",
            ),
            ("commit c \"$(seq 99)\"; git mv c '1 d'; echo x >>'1 d'; git add .", "main||1||"),
            (
                "git update-index --split-index; git clone -q --depth 1 file://$PWD s; rm a",
                "main||2||",
            ),
            ("mkdir -p d/.git; echo ref: refs/heads/no >d/.git/HEAD; cd d; rm ../a", "main||1||"),
            ("mkdir ../far; cd ../far; export GIT_DIR=../repo/.git", "main||2||"),
            ("cd /; export GIT_DIR=~/repo/.git GIT_WORK_TREE=~/repo; rm ~/repo/a", "main||1||"),
            ("mkdir d; cd d; export GIT_WORK_TREE=.", "main||2||"),
            ("git worktree add -q ../w; export GIT_DIR=../w/.git; rm a", "w||1||"),
            (
                "git clone -q --bare . ../dots; git -C ../dots config status.showUntrackedFiles no
                export GIT_DIR=~/dots GIT_WORK_TREE=~; cd; git reset -q --hard; rm a",
                "main||1||",
            ),
            (
                "mkdir d; cd d; export GIT_INDEX_FILE=.git/other; git read-tree HEAD; git rm -q ../a",
                "main||1||",
            ),
            ("mv .git/objects ../o; export GIT_OBJECT_DIRECTORY=~/o; rm a", "main||1||"),
            (
                "mv .git/objects ../o; mkdir .git/objects; export GIT_ALTERNATE_OBJECT_DIRECTORIES=~/o",
                "main||||",
            ),
            (
                "mkdir ../c; mv .git/objects .git/config ../c; mkdir ../c/refs; rm a
                export GIT_COMMON_DIR=~/c",
                "main||1||",
            ),
            ("export GIT_CEILING_DIRECTORIES=$PWD; rm a", "main||1||"),
            (
                "mkdir ../git; echo x >../git/ignore; touch x y; export XDG_CONFIG_HOME=~",
                "main||1||",
            ),
            (
                "touch x; rm a; export GIT_CONFIG_COUNT=1
                export GIT_CONFIG_KEY_0=status.showUntrackedFiles GIT_CONFIG_VALUE_0=no",
                "main||1||",
            ),
        ],
    );
}

#[test]
#[ignore = "needs git, and root"]
fn where_git_gives_no_status_nothing_is_counted() {
    for (script, row) in [
        ("git clone -q --bare . ../p/.git; cd ../p; git worktree add -q w", "main||||"),
        ("git clone -q --bare . ../p/.bare; cd ../p; echo gitdir: ./.bare >.git", "main||||"),
        ("git config core.bare true; rm a", "main||||"),
        ("git bisect start; rm a; cd .git/refs", "main|bisect|||"),
        ("git worktree add -q w; rm -r .git/worktrees; cd w", "||||"),
        ("export GIT_DIR=missing", "||||"),
        ("export GIT_DIR=", "||||"),
        ("export GIT_DIR=.git GIT_IMPLICIT_WORK_TREE=0; rm a", "main||||"),
        ("mkdir d; ln -s repo ../link; cd d; export GIT_CEILING_DIRECTORIES=/x:~/link", "||||"),
        ("chown -R nobody .; rm a", "main||?||"),
        ("mkdir ../far; git config core.worktree ~/far; chown -R nobody .", "main||?||"),
    ] {
        assert_eq!(verdicts(&home(), script), (row.into(), None), "{script}");
    }
    let trusted = "chown -R nobody .; rm a; git config --global safe.directory $PWD";
    agree(home, &[(trusted, "main||1||"), ("chown -R nobody .; export GIT_DIR=.git", "main||||")]);
}

#[test]
#[ignore = "needs git, and root to mount"]
fn another_file_system_is_left_only_if_the_shell_says_so() {
    let ask = "mount -t tmpfs none d; cd d; for across in 0 true; do
        export GIT_DISCOVERY_ACROSS_FILESYSTEM=$across
        echo $(git branch --show-current 2>/dev/null) $(ripbar --bottom [{git_branch}] config preview)
        done";
    let said = home().run(&format!("cd repo; mkdir d; unshare --mount sh -c '{ask}'")).ok();
    assert_eq!(said, "[]\nmain [main]\n");
}

#[test]
#[ignore = "needs git"]
fn submodules() {
    agree(
        home,
        &[
            ("sub s; old s/a", "main||||"),
            ("sub 's 1'; rm 's 1'/a 's 1'/b", "main||1||"),
            ("sub s; touch s/new", "main||1||"),
            ("sub s; cd s; commit a 2; rm b; cd ..", "main||1||"),
            ("sub s; cd s; commit a 2", "main|||1|"),
            ("sub s; git submodule -q deinit s", "main||||"),
            (
                "sub s; cd s; git submodule -q add ~/origin t; git commit -qm t; cd ..; git commit -qam t; rm s/t/a",
                "main||1||",
            ),
            ("git clone -q . e; git add e; git commit -qm e; rm e/a", "main||1||"),
            ("sub s; touch s/new; git config status.showUntrackedFiles no", "main||||"),
            ("sub s; touch s/new; git config submodule.s.ignore untracked", "main||||"),
            ("sub s; rm s/a; git config diff.ignoreSubmodules dirty", "main||||"),
            (
                "sub s; rm s/a; git config diff.ignoreSubmodules all; git config submodule.s.ignore none",
                "main||1||",
            ),
            (
                "sub s; git config -f .gitmodules submodule.s.ignore all; git commit -qam i; (cd s; commit a 2)",
                "main||||",
            ),
            (
                "sub s; (cd s; commit a 2); git add s; git config submodule.s.ignore all",
                "main||1||",
            ),
            ("sub s; rm s/a; export GIT_DIR=$PWD/.git GIT_INDEX_FILE=$PWD/.git/index", "main||1||"),
        ],
    );
}

#[test]
#[ignore = "needs git, git-lfs and git-crypt"]
fn filtered_files() {
    let lfs = "git lfs install --skip-repo; echo 'f* filter=lfs' >.gitattributes";
    let crypt = "git-crypt init; echo 'f* filter=git-crypt' >.gitattributes";
    let named = "git-crypt init -k two; echo 'f* filter=git-crypt-two' >.gitattributes";
    let own = "git config filter.x.clean 'tr a-z A-Z'; echo 'f* filter=x' >.gitattributes";
    let namesake = &own.replace("filter.x", "filter.lfs").replace("=x", "=lfs");
    for filter in [lfs, crypt, named, own, namesake] {
        let mut edits = vec![
            ("old f 'f 2'", ""),
            ("old f; echo longer >'f 2'", "1"),
            ("old f; chmod +x f", "1"),
            ("echo two >f; git add f; old f", "1"),
            ("echo z >a; old a", "1"),
        ];
        // Only a session can tell these for a filter that it does not know.
        if ![own, namesake].contains(&filter) {
            edits.extend([("echo two >f; old f 'f 2'", "1"), ("git read-tree HEAD", "")]);
        }
        for (edit, changes) in edits {
            let script = format!(
                "{filter}; echo one >f; seq 999 >'f 2'; git add .; git commit -qm f; {edit}"
            );
            agree(home, &[(&script, &format!("main||{changes}||"))]);
        }
    }
}
