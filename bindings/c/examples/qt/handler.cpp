#include "handler.h"

#include <algorithm>
#include <cmath>

#include <QDebug>
#include <QFile>
#include <QFileInfo>
#include <QVariant>

namespace {

// QMovie counts in whole milliseconds, which 60 frames a second do not fit.
constexpr int FrameMilliseconds = 20;
constexpr double FramesPerSecond = 1000.0 / FrameMilliseconds;

// A viewer opens files from anywhere, so no file may hold it up or fill its memory.
constexpr double TimeLimitSeconds = 10;
constexpr qint64 MostBytes = 256 << 20;
constexpr double MostFrames = 1e6;
constexpr double LongestSide = 1e6;

// A root element comes after at most this much of a prologue and comments, in all but odd files.
constexpr qint64 SniffedBytes = 4096;

bool succeeds(SvgplayStatus status) {
    if (status != SVGPLAY_OK) {
        qWarning("svgplay: %s", svgplay_last_error());
    }
    return status == SVGPLAY_OK;
}

void printWarnings(const SvgplayDocument *document) {
    SvgplayWarning warning{};
    warning.struct_size = sizeof warning;

    for (size_t index = 0; svgplay_document_warning(document, index, &warning) == SVGPLAY_OK; index++) {
        if (!warning.is_about_portability) {
            qWarning("svgplay: line %u: %s", unsigned(warning.line), warning.message);
        }
    }
}

// The caller frees it.
SvgplayDocument *loadDocument(QIODevice &device) {
    SvgplayLoader *loader = nullptr;
    svgplay_loader_new(&loader);
    svgplay_loader_set_time_limit(loader, TimeLimitSeconds);

    // A file may link to what is in its folder.
    if (auto *file = qobject_cast<QFile *>(&device); file && QFileInfo(*file).isNativePath()) {
        svgplay_loader_set_resources(loader, QFile::encodeName(QFileInfo(*file).absolutePath()));
    }

    QByteArray bytes;
    while (bytes.size() <= MostBytes && !device.atEnd()) {
        QByteArray more = device.read(1 << 20);
        if (more.isEmpty()) {
            break;
        }
        bytes += more;
    }

    SvgplayDocument *document = nullptr;
    if (succeeds(svgplay_document_load(loader, bytes.constData(), bytes.size(), &document))) {
        printWarnings(document);
    }
    svgplay_loader_free(loader);
    return document;
}

int wholePixels(double side) {
    return int(std::clamp(std::round(side), 1.0, LongestSide));
}

} // namespace

bool SvgplayHandler::looksLikeSvg(QIODevice *device) {
    return device && device->isReadable() && device->peek(SniffedBytes).contains("<svg");
}

std::unique_ptr<SvgplayHandler::Film> SvgplayHandler::load(QIODevice &device) {
    std::unique_ptr<SvgplayDocument, decltype(&svgplay_document_free)> document(
        loadDocument(device), svgplay_document_free);
    if (!document) {
        return nullptr;
    }

    // The player gets its real size when a frame is read, since the document's own may be too large.
    SvgplayPlayerOptions options{};
    options.struct_size = sizeof options;
    options.time_limit = TimeLimitSeconds;
    double width = 0;
    double height = 0;
    svgplay_document_size(document.get(), &width, &height);
    options.scale = std::min(1.0, 1024 / std::max(width, height));

    auto film = std::make_unique<Film>();
    SvgplayPlayer *player = nullptr;
    if (!succeeds(svgplay_player_new(document.get(), &options, &player))) {
        return nullptr;
    }
    film->player.reset(player);
    film->naturalSize = QSize(wholePixels(width), wholePixels(height));

    SvgplayTiming timing{};
    timing.struct_size = sizeof timing;
    SvgplayClip clip{};
    clip.struct_size = sizeof clip;
    if (!succeeds(svgplay_player_timing(player, &timing)) || !succeeds(svgplay_player_clip(player, &clip))) {
        return nullptr;
    }

    // A whole number of steps fills the clip. A loop's end is its start again, and a run's is shown.
    double steps = std::clamp(std::round(clip.duration * FramesPerSecond), 1.0, MostFrames);
    film->isEndless = std::isinf(timing.duration);
    film->start = clip.start;
    film->step = clip.duration / steps;
    film->frameCount = int(steps) + (clip.duration > 0 && !film->isEndless ? 1 : 0);
    return film;
}

SvgplayHandler::Film *SvgplayHandler::film() const {
    if (!m_hasTriedLoading && device()) {
        m_hasTriedLoading = true;
        m_film = load(*device());
    }
    return m_film.get();
}

bool SvgplayHandler::canRead() const {
    if (m_hasTriedLoading) {
        return m_nextNumber < imageCount();
    }

    // Compressed and UTF-16 documents cannot be told by looking, so their format must be named.
    auto isPackedOrWide = [](const QByteArray &start) {
        return start == "\x1f\x8b" || start == "\xff\xfe" || start == "\xfe\xff";
    };
    return looksLikeSvg(device()) || (device() && isPackedOrWide(device()->peek(2)));
}

bool SvgplayHandler::read(QImage *image) {
    if (m_nextNumber >= imageCount()) {
        return false;
    }
    SvgplayPlayer *player = m_film->player.get();

    QSize size = m_scaledSize.isEmpty() ? m_film->naturalSize : m_scaledSize;
    bool holdsLastFrame = m_lastFrame.size() == size;
    if (!holdsLastFrame) {
        m_lastFrame = QImage();
        if (!succeeds(svgplay_player_resize(player, size.width(), size.height(), 1)) ||
            !allocateImage(size, QImage::Format_RGBA8888_Premultiplied, &m_lastFrame)) {
            return false;
        }
    }

    // If Qt still has the last frame, bits() copies that first.
    SvgplayBuffer buffer{};
    buffer.struct_size = sizeof buffer;
    buffer.pixels = m_lastFrame.bits();
    buffer.length = m_lastFrame.sizeInBytes();
    buffer.stride = m_lastFrame.bytesPerLine();
    buffer.format = SVGPLAY_FORMAT_RGBA_PREMULTIPLIED;
    buffer.holds_last_frame = holdsLastFrame;

    double seconds = m_film->start + m_film->step * m_nextNumber;
    if (!succeeds(svgplay_player_draw(player, seconds, &buffer, nullptr))) {
        m_lastFrame = QImage();
        return false;
    }

    *image = m_lastFrame;
    m_nextNumber++;
    return true;
}

bool SvgplayHandler::supportsOption(ImageOption option) const {
    return option == Size || option == ScaledSize || option == ImageFormat ||
           option == Animation;
}

QVariant SvgplayHandler::option(ImageOption option) const {
    switch (option) {
    case Size:
        return film() ? film()->naturalSize : QSize();
    case ScaledSize:
        return m_scaledSize;
    case ImageFormat:
        return QImage::Format_RGBA8888_Premultiplied;
    case Animation:
        return imageCount() > 1;
    default:
        return {};
    }
}

void SvgplayHandler::setOption(ImageOption option, const QVariant &value) {
    if (option == ScaledSize) {
        m_scaledSize = value.toSize();
    }
}

int SvgplayHandler::imageCount() const {
    return film() ? film()->frameCount : 0;
}

int SvgplayHandler::loopCount() const {
    return film() && film()->isEndless ? -1 : 0;
}

int SvgplayHandler::nextImageDelay() const {
    return FrameMilliseconds;
}

int SvgplayHandler::currentImageNumber() const {
    return m_nextNumber - 1;
}

bool SvgplayHandler::jumpToImage(int number) {
    if (number < 0 || number >= imageCount()) {
        return false;
    }
    m_nextNumber = number;
    return true;
}

bool SvgplayHandler::jumpToNextImage() {
    return jumpToImage(m_nextNumber + 1);
}
