package io.gatepass.notification.template.go;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.SyntaxError;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GoTemplateTest {
    static final Map<String, Type> FIELDS = Map.of("Name", Type.STRING, "Empty", Type.STRING, "Yes", Type.BOOL);

    static String render(String source, String name) {
        return GoTemplate.parse(source, FIELDS, Map.of("${name}", "Name"))
                .render(Map.of("Name", name, "Empty", "", "Yes", true));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '§', textBlock = """
            {{with .Yes}}{{.}} {{$.Name}} ${name}{{end}}                      => true Zoë Zoë
            {{with .Empty}}x{{else}}{{.Name}}{{end}}                          => Zoë
            {{$all := .}}{{with 1}}{{$all.Name}}{{($).Yes}}{{end}}            => Zoëtrue
            {{$a := 1}}{{if .Yes}}{{$a = "b"}}{{end}}{{$a}}                   => b
            {{$a := 1}}{{if .Yes}}{{$a := 2}}{{$a}}{{end}}{{$a}}              => 21
            {{if $n := .Empty}}x{{else if $m := 0}}y{{else}}[{{$n}}{{$m}}]{{end}} => [0]
            a {{- /* }} */ -}} b {{-3}} {{3 -}} c                             => ab -3 3c
            {{"}}\\t\\u00e9\\xc3\\xa9\\101\\"" | len}} {{`a\\n}}`}}           => 9 a\\n}}
            {{and .Name .Empty .Yes}}|{{and 1 .Name}}|{{or .Empty 0}}         => |Zoë|0
            {{eq .Name "a" "Zoë"}} {{ne (len .Name) 4}} {{not .Empty}}        => true false true
            {{.Name | printf "%s-%s" "a" | printf "<b>%v</b>"}}               => <b>a-Zoë</b>
            {{printf "%5s|%-4s|%.2s|%q|100%%" .Name .Name .Name "a\\n"}}      => §  Zoë|Zoë |Zo|"a\\n"|100%§
            {{printf "%04d %x %X %t %.3d" -7 255 .Name .Yes 5}}               => -007 ff 5A6FC3AB true 005
            {{printf "%d %s %s" .Name .Yes}}                                  => %!d(string=Zoë) %!s(bool=true) %!s(MISSING)
            {{printf "a" 1 .Name}}                                            => a%!(EXTRA int=1, string=Zoë)
            {{urlquery "a b*~/" .Name}} {{html 1 2 "<"}}                      => a+b%2A~%2FZo%C3%AB 1 2&lt;
            ${other} ${name <#list x> [=y] {{"${name}"}} }}                   => ${other} ${name <#list x> [=y] ${name} }}
            """)
    void followsGo(String source, String expected) {
        assertThat(render(source, "Zoë")).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '§', textBlock = """
            {{if false}}{{.name}}{{end}}          => 15 => use .Name
            {{if false}}{{len .Yes}}{{end}}       => 19 => needs a string
            {{if false}}{{eq .Name 1}}{{end}}     => 15 => different types
            {{$a := ""}}{{if false}}{{$a = 1}}{{end}}{{len $a}} => 48 => needs a string
            {{with .Empty}}{{.Name}}{{end}}       => 18 => write $.Name
            {{if 1}}{{$a := 1}}{{else}}{{$a}}{{end}} => 30 => not declared
            {{range .Name}}{{end}}                => 3  => 'range' is not supported
            {{template "x"}}                      => 3  => 'template' is not supported
            {{.Name | js}}                        => 11 => 'js' is not supported
            {{.Name .Yes}}                        => 3  => not a function
            {{.Name | .Yes}}                      => 11 => not a function
            {{not}}                               => 3  => takes 1 argument, not 0
            {{not len .Name}}                     => 7  => parentheses
            {{eq .Name"a"}}                       => 11 => a space
            {{printf "%f" 1}}                     => 10 => not supported in a format
            {{printf .Name}}                      => 10 => string in quotes
            {{.}}                                 => 3  => name one field
            {{1.5}}                               => 3  => whole number
            {{}}                                  => 3  => is expected
            {{(.Name}}                            => 9  => closing parenthesis
            {{"a}}                                => 3  => not closed
            {{"\\q"}}                             => 4  => escapes
            {{/* a */ }}                          => 1  => comment is not closed
            a{{if .Yes}}                          => 2  => add {{end}}
            {{if 1}}{{else}}{{else}}{{end}}       => 17 => already had its else
            {{else}}                              => 1  => no if or with
            """)
    void anythingElseIsAMistakeWithItsPosition(String source, int position, String problem) {
        assertThatThrownBy(() -> GoTemplate.parse(source, FIELDS, Map.of()))
                .isInstanceOfSatisfying(
                        SyntaxError.class,
                        e -> assertThat(e.describe(source)).contains("position " + position + " ", problem));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '§', textBlock = """
            {{.Name}} {{html .Name}} {{printf "<i>%s</i>" (html .Name)}} => a&<b => a&amp;&lt;b a&amp;&lt;b <i>a&amp;&lt;b</i>
            <a href= {{.Name}}>             => https://a.example/b?c=d%20e#f => <a href= https://a.example/b?c=d%20e#f>
            <a href= {{html .Name}}>        => /a onclick=x&y>     => <a href= /a%20onclick=x&amp;y%3E>
            <a HREF="{{.Name}}">            => JavaScript:x()      => <a HREF="JavaScript%3Ax()">
            <a href="/?a={{.Name}}&b={{urlquery .Name}}"> => x+y&z@e => <a href="/?a=x%2By%26z@e&b=x%2By%26z%40e">
            <a title={{.Name}}>{{.Name}}    => a b                 => <a title=a&#32;b>a b
            <a title={{.Empty}} id=x>       => a                   => <a title="" id=x>
            <style>a{b:{{.Name}}}</style>{{.Name}} => x;}          => <style>a{b:x__}</style>x;}
            <!-- it's <a b= -->{{.Name}}    => a b                 => <!-- it's <a b= -->a b
            1 < 2 = {{.Name}}               => a b                 => 1 < 2 = a b
            """)
    void escapesAValueForItsPlace(String source, String name, String expected) {
        assertThat(render(source, name)).isEqualTo(expected);
    }

    @Test
    void endlessNestingIsAMistakeAndNoCrash() {
        for (String source : List.of(
                "{{" + "(".repeat(20_000) + "}}", "{{if 1}}".repeat(20_000), "{{1" + "|not".repeat(20_000) + "}}")) {
            assertThatThrownBy(() -> render(source, ""))
                    .isInstanceOf(SyntaxError.class)
                    .hasMessageContaining("nested");
        }
    }
}
