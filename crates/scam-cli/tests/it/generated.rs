//! Random programs print the same on the engine and on Make, with and without the optimiser.
//!
//! `SCAM_TEST_ROUNDS` sets how many there are, for a longer run.

mod host;

use proptest::prelude::*;

use crate::support::{Backend, Output, Sandbox, seeded};

const PRELUDE: &str = r#"
(require "core")
(require "list")
(require "math")
(require "string")
(require "text")
(require "parts.scm")
(data Shape (Dot) (Box a &word w) (Bag a &list items))
(define state "s")
(define (note x) (print "note " x) x)
(define (short x) (string-slice 1 40 x))
(define `(twice x) (.. x x))
(define `(with-tmp x) (let ((tmp (note "t"))) (.. tmp x tmp)))
(define `(later x) (lambda () x))
(define (all ...xs) xs)
(define (second a ?b ?c) b)
(define `(list x) (wordlist 1 4 x))
(define table {a: 1, "b.c": "x y", 7: "!"})
(define (wrap x y) (.. "<" [x] y x))
(define (walk seen x)
  (if (filter x seen) seen (conj (foldl walk seen (if (findstring "a" x) [1 "p q"])) x)))
(define (boxes n) (if (filter 0 n) [nil] (Box (boxes 0) n)))
(define (tame n) (case (first [(boxes n)]) ((Box a w) (.. (first a) [a w])) (other (first other))))
(declare (pong v x))
(define (ping v x) (if v (pong (rest v) (short [x])) x))
(define (pong v x) (or (filter 1 v) (ping (rest v) (.. (first v) x))))
(define (seek x v found) (if v (if (eq? (first v) x) found (seek x (rest v) (conj found (first v)))) x))
(define (turn v a b) (if v (turn (rest v) b (.. a (first v))) [a b]))
(define (swap v a b) (if v (swap (rest v) b a) (.. a "<" (first b))))
(define (tell v a) (and v (or (filter 7 a) (tell (rest v) (begin (print (first v) a) (last v))))))
(define rows {a: {k: 1, l: "x y"}, 1: {k: "", l: 2}, 7: {k: "p"}})
(define levels "a 1 b.c 7 a")
(data Pick (One a) (Two a b))
(define (pick x y) (if (filter "a% 1" x) (One x) (Two y x)))
(define (after o v found)
  (cond ((not v) found)
        ((eq? (first v) o) (after o (rrest v) (conj found (nth 2 v))))
        (else (after o (rest v) found))))
(define (find v p) (if v (if (findstring "a" (first v)) (.. p (first v)) (find (rest v) p)) p))
(define (kept v) (if v (if (filter 1 (first v)) (kept (rest v)) (cons (.. (first v) "=") (kept (rest v))))))
(define (tally v n seen)
  (cond ((not v) [n seen])
        ((filter 7 (firstword v)) (.. n "!" seen))
        (else (tally (rest v) (words (._. seen "x")) (append seen (firstword v) n)))))
(define (odd v p) (and v (cons (.. p (first v)) (odd (rrest v) (dir p)))))
(define (back v) (if v (conj (back (rest v)) (first v))))
(define (mixed v a)
  (cond ((not v) [a])
        ((filter 1 (first v)) (mixed (nth-rest 4 v) (first v)))
        (else (append (mixed (rest v) a) (firstword v) (mixed (nth-rest 4 v) nil)))))
(define (gather seen x)
  (if (filter x seen) seen (conj (foldl gather seen (if (findstring "a" x) [1 "p q"])) x)))
(define (grow tree n)
  (let (([key left right] tree))
    (cond ((not tree) [n nil nil])
          ((eq? key 1) [key (grow left n) right])
          (else (conj [key left] (grow right n))))))
(define (unbox s)
  (case s
    ((Dot) "dot")
    ((Bag a items) (.. (unbox a) (subst "a" [a items] (first items)) (last items)))
    ((Box a w) (if (filter 0 w) (unbox (first a)) (.. w [(unbox a) (nth 2 a) (notdir (first a))])))
    (other (.. (first other) "?" (nth 2 other) [(rest other) (subst "!" "." (last other))]))))
(define (checked x) (if (filter "never" x) (error (.. "bad " x)) (first (split "=" x))))
(define (heavy v p)
  (append-for (x v)
    (let (([k w] (split "=" x)))
      (if (any? (lambda (y) (all? (lambda (z) (or (filter z p) (starts-with? "!" z))) (split "." y)))
                (split "/" k))
          (remove-suffix ".c" k)
          [(remove-prefix "a" w)]))))
"#;

/// A module whose functions are inlined in the program.
const PARTS: &str = r#"
(require "core")
(define sizes {a: 1, 7: "b c"})
(define (key-of x) (first (split "=" x)))
(define (tagged x y) &public (.. (key-of x) ":" (dict-get y sizes "?")))
(define (counted x) &public (words (format x)))
"#;

const LITERALS: &[&str] = &[
    "nil",
    "0",
    "1",
    "7",
    "-12",
    r#""a""#,
    r#""b c""#,
    r#"" ""#,
    r#""!""#,
    r#""!0""#,
    r#""$1""#,
    r#""a,b""#,
    r#""(""#,
    r#"")""#,
    r##""#""##,
    r#""\\""#,
    r#""%""#,
    r#""x\ty""#,
    r#""\n""#,
    r#""~0 ""#,
    "[1 2 3]",
    r#""src/a.c .d k=v a/""#,
    r#""x.y,z= a=b=c""#,
    r#""b.c""#,
    r#"" a , b c,""#,
    r#""a\\""#,
    r#""_""#,
    r#""|a|""#,
    r#"["a=!" "x/y z.c"]"#,
    r#"["p q" "" "r"]"#,
    "{k: 1}",
    "(Dot)",
    "state",
];

/// The patterns that random expressions are made from. `_` is any expression. `?` binds a new name,
/// and `~` is an expression that can see all the names that the pattern has bound so far. No
/// pattern gives a function, since the text of a function is the optimiser's to choose.
const SHAPES: &[&str] = &[
    "(.. _ _)",
    "(._. _ _)",
    "[_ _]",
    "{k: _, (.. _): _}",
    "(if _ _ _)",
    "(if _ _)",
    "(not _)",
    "(and _ _)",
    "(or _ _ _)",
    "(cond (_ _) (_ _ _) (else _))",
    "(when _ _ _)",
    "(begin _ _)",
    "(note _)",
    "(note _)",
    "(let ((? _)) ~)",
    "(let ((? _)) (.. ~ ~))",
    "(let ((? _) (? _)) ~ ~)",
    "(let (([? ...?] _)) (.. ~ ~))",
    "(let (({k: ?} _)) ~)",
    "(let (({=?: ?} _)) (.. ~ ~))",
    "(let& ((? _)) (.. ~ ~))",
    "(let ((? (words _))) (.. ~ ~))",
    "(let ((? [_])) (.. ~ ~))",
    "((lambda (? ?) ~) _ _)",
    "((identity (lambda (?) ~)) _)",
    "((first [(later _)]))",
    "(apply (lambda (? ...?) (.. ~ ~)) [_ _ _])",
    "(for (? (wordlist 1 3 _)) ~)",
    "(foreach (? (wordlist 1 3 _)) ~)",
    "(concat-for (? (wordlist 1 3 _) _) ~)",
    "(append-for (? (wordlist 1 3 _)) ~)",
    "(case (Box _ (words _)) ((Dot) _) ((Box ? ?) (.. ~ ~)))",
    "(case _ ((Dot) _) (? ~))",
    "(Bag _ _)",
    "(set state (short _))",
    "(set state (short _) _)",
    "(let-global ((state _)) _)",
    "(twice _)",
    "(with-tmp _)",
    "(all _ _ _)",
    "(all 1 2 3 4 5 6 7 _ _ _)",
    "(second _ _)",
    "(second _)",
    "(subst \"a\" _ _)",
    "(subst _ \"x\" _)",
    "(subst \"%\" _ (words _))",
    "(first _)",
    "(rest _)",
    "(nth 2 _)",
    "(word 1 _)",
    "(words _)",
    "(firstword _)",
    "(lastword _)",
    "(promote _)",
    "(demote _)",
    "(promote (demote _))",
    "(findstring _ _)",
    "(filter \"a 1 7\" _)",
    "(native-strip _)",
    "(eq? _ _)",
    "(cons _ [_])",
    "(conj [_] _)",
    "(last [_ _])",
    "(reverse [_ _])",
    "(dict-get \"k\" {k: _} _)",
    "(1+ (words _))",
    "(+ (words _) 99)",
    "(- _ 1)",
    "(< _ 5)",
    "(foldl (lambda (? ?) ~) _ [_ _])",
    "(string-len _)",
    "(format [_ _])",
    "(repeat [1 2] _)",
    // These compile to one version for plain values and one for others, or use what is known of the
    // shapes of values.
    "(let ((d _) (v (list _))) (for (x v) (.. d \"/\" (basename x))))",
    "(let ((v (list _))) (for (? v) (.. ~ \"/\" ~)))",
    "(for (? (list _)) (.. \"-I\" ~ \".o\"))",
    "(for (x (list _)) (.. \"a b\" (string-upper (subst \"a\" \"bb\" x))))",
    "(foreach (x (list _)) (.. _ (basename x) \".o\" _))",
    "(foreach (x (list _)) (.. \"o/\" (notdir (patsubst \"%.c\" \"%.d\" x))))",
    "(append-for (x (list _)) (if (filter \"a %.c\" x) (.. (dir x) _)))",
    "(append-for (x (list _)) (if (not (filter \"a 1\" x)) x))",
    "(concat-for (x (list _) _) (.. x 1))",
    "(concat-for (? (list _) \", \") ~)",
    "(for (x (list _)) (let (([? ?] (split \"=\" x))) (.. ~ \"|\" ~)))",
    "(split \".\" _)",
    "(nth 2 (split \",\" _))",
    "(let (([? ? ...?] (split \"a\" _))) (.. ~ ~))",
    "(select-vec (lambda (?) ~) (list _))",
    "(foldl (lambda (s x) (if (filter x s) s (conj s x))) _ (list _))",
    "(foldr (lambda (? ?) (short ~)) _ (list _))",
    "(foldl cons _ (list _))",
    "(foldl cons _ [_ \"a b\" _ nil])",
    "(foldl walk _ (list _))",
    "(eq? _ \"a\")",
    "(eq? nil _)",
    "(append _ _)",
    "(uniq (list _))",
    "(dict-get _ table)",
    "(dict-get _ table \"none\")",
    "(< (words _) 2)",
    "(>= 1 (words _))",
    "(= (words _) 1)",
    "(wrap _ _)",
    "(tame (words _))",
    "((identity (let ((y _)) (lambda (x) (.. \"(\" y x \"$,\")))) _)",
    "(ping (list _) _)",
    "(for (x (list _)) (basename x))",
    "(for (x (list _)) (notdir x))",
    "(for (x (list _)) (second x (.. x _)))",
    "(concat-for (x (list _) _) (.. \"< \" x \">\"))",
    "(append-for (x (list _)) (if (or (eq? x \"a\") (filter \"%.c\" x)) x))",
    "(append-for (x (list _)) (if (and _ (filter \"1 a%\" x)) x))",
    "(append-for (x (list _)) (append-for (? (list _)) (.. x ~)))",
    "(concat-vec (for (x (select-vec (lambda (?) ~) (list _))) (.. x _)) _)",
    "(for (? (range (words (list _)) 2)) [~])",
    "[(string-slice 2 3 _)]",
    "(concat-vec [_ \"a b\" nil _] \"!, \")",
    "(eq? (words _) _)",
    "(eq? _ (.. (words _) 0))",
    "(for (x (list _)) (eq? x _))",
    "(concat-for (x (list _) \" & \") (.. x \" \" (notdir x) \" \"))",
    "(for (x (uniq (for (y (list _)) (dir y)))) (.. \"-I\" x))",
    "(sprintf \"%s%%s %q%\" _ _)",
    "(printf \"!p%x %s\" _)",
    "(seek _ (list _) _)",
    "(turn (list _) _ _)",
    "(swap (list _) _ _)",
    "(tell (list _) _)",
    "(dict-get \"k\" (dict-get _ rows))",
    "(dict-get _ (or (dict-get _ rows) {k: 2}))",
    "(> (words _) (words _))",
    "(<= (words (split \".\" _)) (words _))",
    "(> 2 (words _))",
    "(= (words _) (words _))",
    "(vec-subtract _ _)",
    "(vec-intersect _ _)",
    "(let ((v _)) (patsubst \"%.c\" \"o/%\" v))",
    "(let ((d _) (v (list _))) (for (x v) (patsubst \"%.c\" (.. d \"/%.o\") x)))",
    "(let ((d _) (v (list _))) (for (x v) (patsubst d \"%\" x)))",
    "(for (x (list _)) (.. \"o/\" (basename (notdir x)) \".o\"))",
    "(for (x (list _)) (or (suffix x) _))",
    "(foreach (x (list _)) (subst \"a\" nil (patsubst \"%/\" \"%\" (dir x))))",
    "(let ((w _) (v (list _))) (select-vec (lambda (x) (filter x w)) v))",
    "(let ((w _)) (append-for (x (list _)) (if (not (filter x w)) (.. x 1))))",
    "(append-for (x (list _)) (let ((y (subst \"=\" \"/\" (dir x)))) (if (filter \"./ %c/\" y) (.. y 1))))",
    "(let ((p _)) (append-for (x (list _)) (append-for (y (list _)) (if (filter p (.. x y)) nil (.. x y)))))",
    // These are taken apart without being built, or run as one pass over a list.
    "(case (pick _ _) ((One x) (.. x _)) ((Two ? ?) (.. ~ ~)))",
    "(for (x (list _)) (case (pick x _) ((One ?) ~) (else x)))",
    "(let (([? ?] (if _ [_ _] [_]))) (.. ~ ~))",
    "(nth 2 (cons _ [_ _]))",
    "(rest [_ _ _])",
    "(dict-value {(.. _): _})",
    "(after _ (list _) nil)",
    "(after \"a\" _ _)",
    "(find _ _)",
    "(kept _)",
    "(tally (list _) _ _)",
    "(heavy (list _) _)",
    "(for (x (list _)) (checked x))",
    "(for (x (list _)) [(tagged x _) (counted x)])",
    "(any? (lambda (?) ~) (list _))",
    "(all? (lambda (x) (filter \"a 1 %.c\" x)) _)",
    "(any? (lambda (x) (all? (lambda (?) ~) (split \".\" x))) (list _))",
    "(foldl (lambda (s x) (if (findstring \"a\" x) (conj s _) (append s x))) nil (list _))",
    "(foldl (lambda (s x) (short (.. x s))) _ (for (? (list _)) (if ~ ~)))",
    "(for (x (for (y (list _)) (or (suffix y) _))) (.. \"<\" x))",
    "(foreach (x (list _)) (concat-vec (butlast (rest (split \"/\" x))) _))",
    "(concat-vec (reverse (split \".\" _)) \",\")",
    "(let ((d _)) (foreach (x (list _)) (last (split (or d 1) x))))",
    "(let ((d _) (v (list _))) (for (x v) (for (? (split d x)) ~)))",
    "(foreach (x (list _)) [(starts-with? \"a\" x) (ends-with? _ x) (remove-suffix \".c\" x)])",
    "(let ((p _) (v (list _))) (for (x v) (.. (remove-prefix p x) (remove-suffix p x) (starts-with? p x))))",
    "(let ((v (list _))) (for (x v) (.. \"-D\" (macro-name x))))",
    "(let ((a (list _)) (b _)) (for (i (indices a)) (.. (nth i b) \"<\" (nth i a) \"=\" (nth i b))))",
    "(foreach ({=?: ?} (dict-compact (foreach (x (list _)) {(notdir x): _}))) (.. ~ \"=\" ~))",
    "(foreach ({=?: ?} (dict-collate (foreach (x (list _)) {(suffix x): x}))) (.. ~ \"=\" ~))",
    "(let ((d _)) (foreach ({=k: v} d) (.. k (dict-get v d) v)))",
    "(foreach ({=?: ?} table) (.. ~ ~))",
    "(dict-get _ (foldl (lambda (d x) (dict-set (dir x) x d)) nil (list _)))",
    "(<= (index-of levels _) (index-of levels _))",
    "(< (index-of (list _) _) (string-len _))",
    "(+ (index-of (list _) _) 1)",
    // These take each piece for a whole list, or leave work to the end of a fold or a recursion.
    "(let ((v (list _))) (for (x v) (let (([k w] (split \"=\" x))) (.. (or w 1) \":\" k _))))",
    "(let ((d _) (v (list _))) (append-for (x v) (let (([k w] (split (or d 1) x))) {=k: w})))",
    "(let ((v (list _))) (for (x v) (concat-vec (butlast (split \".\" x)) \"/\")))",
    "(let ((v (list _))) (foreach (x v) (.. (suffix x) (last (split \"/\" x)) (basename x))))",
    "(let ((w _) (v (list _))) (append (select-vec (lambda (x) (filter (first (split \".\" x)) w)) v) w))",
    "(let ((w _) (v (list _))) (select-vec (lambda (x) (not (eq? (notdir x) w))) v))",
    "(let ((p _) (v (list _))) (for (x v) (remove-prefix p x)))",
    "(let ((p _) (v (list _))) (for (x v) (remove-suffix (.. \".\" p) x)))",
    "(let ((p _) (v (list _))) (select-vec (lambda (x) (or (starts-with? p x) (ends-with? p x))) v))",
    "(let ((t _)) (for (x (split \",\" t)) (trim x)))",
    "(let ((t _)) (let (([k w] (split \" c\" t))) (.. (trim k) \"|\" w)))",
    "(sort (foreach (x (list _)) (if (filter \"a %.c\" x) (dir x))))",
    "(foldl (lambda (d x) (if (filter 1 x) d (dict-set (notdir x) _ d))) nil (list _))",
    "(foldl + _ (list _))",
    "(foldl (lambda (n x) (+ (string-len x) n)) _ (list _))",
    "(foldl (lambda (s x) (if (filter s x) s (conj s _))) nil (list _))",
    "(any? (lambda (x) (note (all? (lambda (?) (note ~)) (split \".\" x)))) (list _))",
    "(foldl gather nil (list _))",
    "(odd (list _) _)",
    "(back (list _))",
    "(mixed (list _) _)",
    "(grow (grow (grow nil (words _)) (words _)) (words _))",
    "(let ((v (if _ [nil [(words _) \"p q\"]] [[nil]]))) [(eq? (first (nth 2 v)) 1) (last v) (nth 3 v)])",
    "(unbox (Box (Bag _ _) (words _)))",
];

struct Generator {
    choices: std::vec::IntoIter<usize>,
    literals: Vec<&'static str>,
    shapes: Vec<&'static str>,
    names: usize,
}

impl Generator {
    fn new(choices: &[usize], literals: Vec<&'static str>, shapes: Vec<&'static str>) -> Generator {
        Generator { choices: Vec::from(choices).into_iter(), literals, shapes, names: 0 }
    }

    /// A number below `count`.
    fn choose(&mut self, count: usize) -> usize {
        self.choices.next().unwrap_or(0) % count
    }

    /// The name of the next function, while there are choices left for one.
    fn next_name(&self) -> Option<String> {
        (self.choices.len() > 0).then(|| format!("f{}", self.choices.len()))
    }

    fn expr(&mut self, depth: usize, scope: &[String]) -> String {
        if depth == 0 || self.choices.len() == 0 || self.choose(5) == 0 {
            if !scope.is_empty() && self.choose(3) < 2 {
                return scope[self.choose(scope.len())].clone();
            }
            let index = self.choose(self.literals.len());
            return self.literals[index].to_owned();
        }
        let (mut text, mut inner) = (String::new(), scope.to_vec());
        let index = self.choose(self.shapes.len());
        for c in self.shapes[index].chars() {
            match c {
                '_' if !text.ends_with("(.") => text += &self.expr(depth - 1, scope),
                '~' => text += &self.expr(depth - 1, &inner),
                '?' if !text.ends_with(char::is_alphabetic) => {
                    self.names += 1;
                    inner.push(format!("v{}", self.names));
                    text += &inner[inner.len() - 1];
                }
                _ => text.push(c),
            }
        }
        text
    }

    fn program(&mut self) -> String {
        let scope = ["a", "b"].map(String::from);
        let mut source = format!("{PRELUDE}(define (repeat a b) b)\n");
        while let Some(name) = self.next_name() {
            let [step, result, body, a, b] = [(2, 2), (1, 2), (4, 2), (2, 0), (2, 0)]
                .map(|(depth, names)| self.expr(depth, &scope[..names]));
            let [step, result] = [step, result].map(|it| it.replace("(repeat", "(second"));
            // A literal argument is left bare, so that the optimiser follows its shape into the
            // function.
            let [a, b] =
                [a, b].map(|it| if it.starts_with('(') { format!("(short {it})") } else { it });
            source += &format!(
                "(define (repeat a b) (if a (let ((next (short {step}))) (repeat (rest a) next)) {result}))\n\
                 (define ({name} a b) {body})\n\
                 (print \"<\" ({name} {a} {b}) \">\" state)\n\
                 (print \"<\" ({name} \"a.c x=1\" 7) \">\" state)\n"
            );
        }
        source
    }
}

#[test]
fn all_ways_of_running_a_program_agree() {
    let (old_makes, others): (Vec<_>, Vec<_>) =
        Backend::all().into_iter().partition(splits_only_at_blanks);
    let choices = prop::collection::vec(0..10_000_usize, 8000).no_shrink();
    let result = seeded(rounds(12)).run(&choices, |choices| {
        compare(&others, &choices, literals_for(false));
        if !old_makes.is_empty() {
            compare(&old_makes, &choices, literals_for(true));
        }
        Ok(())
    });
    result.unwrap();
}

/// Holds the optimised program on each of `backends` to the unoptimised one on the last of them.
fn compare(backends: &[Backend], choices: &[usize], literals: Vec<&'static str>) {
    let source = Generator::new(choices, literals, SHAPES.to_vec()).program();
    let run = |backend: &Backend, flag| {
        Sandbox::on(backend).write("parts.scm", PARTS).write("main.scm", &source).program(
            "main.scm",
            &[flag],
            &[],
        )
    };
    let expected = run(backends.last().unwrap(), "-O0");
    assert_eq!(expected.status, 0, "{expected}");
    let optimized = backends.iter().map(|backend| (backend, "-O1"));
    for (backend, flag) in optimized.chain([(&Backend::Engine, "-O0")]) {
        let context = format!("{flag} on {backend:?}\n{source}");
        assert_same_output(&run(backend, flag), &expected, &context);
    }
}

fn rounds(usual: u32) -> u32 {
    std::env::var("SCAM_TEST_ROUNDS").map_or(usual, |count| count.parse().unwrap())
}

/// Whether `backend` is a Make that takes a newline or a CR for a part of a word. The language leaves
/// open what word functions do with those.
fn splits_only_at_blanks(backend: &Backend) -> bool {
    *backend != Backend::Engine
        && Sandbox::on(backend).sh("make --version").success().starts_with("GNU Make 3.")
}

fn literals_for(only_blanks: bool) -> Vec<&'static str> {
    LITERALS.iter().copied().filter(|it| !(only_blanks && it.contains("\\n"))).collect()
}

#[track_caller]
fn assert_same_output(output: &Output, expected: &Output, context: &str) {
    let pairs = std::iter::zip(&output.stdout, &expected.stdout);
    let same = pairs.take_while(|(a, b)| a == b).count();
    let around = |text: &[u8]| {
        let part = &text[same.saturating_sub(100)..text.len().min(same + 100)];
        String::from_utf8_lossy(part).into_owned()
    };
    assert_eq!(around(&output.stdout), around(&expected.stdout), "{}{context}", output.stderr);
}
