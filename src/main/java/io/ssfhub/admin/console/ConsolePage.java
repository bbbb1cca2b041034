package io.ssfhub.admin.console;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.quarkus.qute.TemplateInstance;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.quarkus.vertx.http.runtime.security.QuarkusHttpUser;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.login.ConsoleUrl;
import io.ssfhub.admin.login.Form;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.admin.sources.TransmitterProblems;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.ProblemMappers;
import io.ssfhub.platform.rest.RecordReader;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The console page that is being served: who asks, what they typed, and what went wrong. Templates reach it as {@code
 * cdi:page}. Pages run on worker threads, so they can wait for a service.
 *
 * <p>A form posts to the page that it is on. If it fails, that page is shown again with the error and the input.
 */
@Named("page")
@RequestScoped
public class ConsolePage {
    static final String HTML = "text/html; charset=utf-8";

    private static final Duration SERVICE_TIMEOUT = Duration.ofMinutes(3);
    private static final String NOTICE_COOKIE = "notice";

    /** A message at the top of the page. {@code tone} is a CSS class. */
    public record Message(String tone, String text) {}

    private final CurrentVertxRequest current;
    private final ConsoleUrl consoleUrl;
    private final RecordReader records;
    private final ProblemMappers problems;
    private final List<Message> messages = new ArrayList<>();
    private @Nullable Form form;
    private @Nullable ProblemException problem;

    ConsolePage(CurrentVertxRequest current, ConsoleUrl consoleUrl, RecordReader records, ProblemMappers problems) {
        this.current = current;
        this.consoleUrl = consoleUrl;
        this.records = records;
        this.problems = problems;
    }

    static <T> T await(Uni<T> call) {
        return call.await().atMost(SERVICE_TIMEOUT);
    }

    Response show(TemplateInstance template) {
        String name = consoleUrl.cookie(request(), NOTICE_COOKIE);
        if (name != null) {
            consoleUrl.setCookie(request(), NOTICE_COOKIE, "", Duration.ZERO);
            Stream.of(Notice.values())
                    .filter(notice -> notice.name().equals(name))
                    .forEach(notice -> say("good", notice.text()));
        }
        return Response.status(problem == null ? 200 : problem.status())
                .type(HTML)
                .entity(template.render())
                .build();
    }

    /**
     * Checks a posted form, and passes the button that was pressed to {@code change}. Shows {@code samePage} if that
     * fails or returns no redirect.
     */
    Response submit(byte[] body, Function<String, Optional<Response>> change, Supplier<Response> samePage) {
        form = Form.of(request(), identity().orElseThrow(), body);
        String button = requireNonNullElse(form.text("do"), "");
        return attempt(() -> change.apply(button)).flatMap(response -> response).orElseGet(samePage);
    }

    /** Runs a step whose failure the page can show, such as a search with an invalid filter. */
    <T> Optional<T> attempt(Supplier<T> step) {
        try {
            return Optional.of(step.get());
        } catch (SecurityException e) {
            throw e;
        } catch (RuntimeException e) {
            problem = TransmitterProblems.problemOf(e).orElseGet(() -> problems.problemOf(e));
            return Optional.empty();
        }
    }

    /** Searches with the filters in the page's URL. The result is empty if they are invalid. */
    <Q, T> Items<T> search(Class<Q> filters, Function<Q, Uni<Items<T>>> search) {
        return attempt(() -> await(search.apply(readQuery(filters)))).orElseGet(() -> new Items<>(List.of()));
    }

    <Q> Q readQuery(Class<Q> type) {
        return records.readForm(
                name -> Stream.of(query(name)).filter(value -> !value.isEmpty()).toList(), type);
    }

    <R> R read(Class<R> type) {
        return records.readForm(form()::texts, type);
    }

    Form form() {
        return requireNonNull(form);
    }

    /** Returns a form field that names the item which a button is for. */
    String field(String name) {
        return Optional.ofNullable(form().text(name)).orElseThrow(() -> new InvalidFieldException(name, "is missing"));
    }

    /** Waits for a change, and then redirects to this page, so that a reload does not submit the form again. */
    Optional<Response> done(Uni<?> change, Notice notice) {
        return done(change, notice, request().request().uri());
    }

    Optional<Response> done(Uni<?> change, Notice notice, String nextPage) {
        await(change);
        consoleUrl.setCookie(request(), NOTICE_COOKIE, notice.name(), Duration.ofMinutes(1));
        return Optional.of(ConsoleUrl.redirect(consoleUrl.pageOrHome(nextPage)));
    }

    /** Adds a message to this page, and returns no redirect. */
    Optional<Response> say(String tone, String text) {
        messages.add(new Message(tone, text));
        return Optional.empty();
    }

    Optional<Response> say(TestResult result) {
        return say(
                result.ok() ? "good" : "bad",
                (result.ok() ? "The test passed. " : "The test failed. ") + result.detail());
    }

    static InvalidFieldException unknownButton() {
        return new InvalidFieldException("do", "is not a button of this page");
    }

    public List<Message> messages() {
        return messages;
    }

    /** Returns what went wrong as sentences, or null. */
    public @Nullable String error() {
        if (problem == null) {
            return null;
        }
        String advice = requireNonNullElse(problem.member("advice"), "");
        return (TemplateFormats.sentence(String.valueOf(problem.getMessage())) + " " + advice).strip();
    }

    /** Returns the field that the error is about, or an empty string. */
    public String errorField() {
        return problem == null ? "" : requireNonNullElse(problem.member("field"), "");
    }

    /** Returns whether the dialog with this ID was submitted and failed. */
    public boolean failed(String dialog) {
        return problem != null && typed("dialog").equals(dialog);
    }

    public boolean isSubmitted() {
        return form != null;
    }

    /** Returns what was typed in a field of the posted form, or an empty string. */
    public String typed(String name) {
        return typed(name, "");
    }

    public String typed(String name, @Nullable String otherwise) {
        return requireNonNullElse(form == null ? null : form.text(name), requireNonNullElse(otherwise, ""));
    }

    /** Returns what was typed in one dialog. Several dialogs of a page can have fields of the same name. */
    public String typedIn(String dialog, String name, @Nullable String otherwise) {
        return dialog.isEmpty() || failed(dialog) ? typed(name, otherwise) : requireNonNullElse(otherwise, "");
    }

    public String query(String name) {
        return requireNonNullElse(request().queryParams().get(name), "").strip();
    }

    public String queryOr(String name, String otherwise) {
        return query(name).isEmpty() ? otherwise : query(name);
    }

    public boolean isTicked(String name, String value) {
        return form != null && form.texts(name).contains(value);
    }

    /** Returns this page's URL with another cursor. */
    public String withCursor(String cursor) {
        return request().request().path() + "?"
                + requireNonNullElse(request().request().query(), "").replaceAll("(^|&)cursor=[^&]*", "")
                + "&cursor=" + TemplateFormats.encoded(cursor);
    }

    /** Returns whether this is the page at the path, or a page below it. */
    public boolean isAt(String path) {
        String here = request().normalizedPath();
        return here.equals(path) || (!path.equals(ConsoleUrl.HOME) && here.startsWith(path + "/"));
    }

    public String operator() {
        return identity().map(caller -> caller.getPrincipal().getName()).orElse("");
    }

    public boolean admin() {
        return identity().filter(caller -> caller.hasRole(ApiRoles.ADMIN)).isPresent();
    }

    public String csrf() {
        return identity()
                .<Secret>map(caller -> caller.getAttribute(Form.CSRF_TOKEN))
                .map(Secret::value)
                .orElse("");
    }

    private Optional<SecurityIdentity> identity() {
        return request().user() instanceof QuarkusHttpUser user
                ? Optional.of(user.getSecurityIdentity()).filter(caller -> !caller.isAnonymous())
                : Optional.empty();
    }

    private RoutingContext request() {
        return current.getCurrent();
    }
}
